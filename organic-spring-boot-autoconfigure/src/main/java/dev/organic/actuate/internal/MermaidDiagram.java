package dev.organic.actuate.internal;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Draws the flow as a Mermaid flowchart. It leaves counts out, so that a saved diagram
 * changes only with the wiring.
 */
final class MermaidDiagram {

	private final Map<List<String>, String> ids = new HashMap<>();

	private final StringBuilder text = new StringBuilder("flowchart LR\n");

	private MermaidDiagram() {
	}

	static String of(WiringReport wiring) {
		MermaidDiagram diagram = new MermaidDiagram();
		wiring.organelles()
			.stream()
			.collect(Collectors.groupingBy(WiringReport.Member::branch, LinkedHashMap::new, Collectors.toList()))
			.forEach((branch, members) -> {
				diagram.text.append("  subgraph b")
					.append(diagram.ids.size())
					.append('[')
					.append(quote(branch))
					.append("]\n");
				members.forEach((member) -> diagram.node("organelle", member.name()));
				diagram.text.append("  end\n");
			});
		wiring.flow()
			.stream()
			.sorted(Comparator.comparing(WiringReport.Flow::from)
				.thenComparing(WiringReport.Flow::type)
				.thenComparing(WiringReport.Flow::to))
			.forEach((flow) -> {
				String edge = "  %s -->|%s| %s\n".formatted(diagram.node(flow.fromKind(), flow.from()),
						quote(flow.type()), diagram.node(flow.toKind(), flow.to()));
				diagram.text.append(edge);
			});
		return diagram.text.toString();
	}

	private String node(String kind, String name) {
		return ids.computeIfAbsent(List.of(kind, name), (key) -> {
			String id = "n" + ids.size();
			String label = quote(name);
			text.append("  ")
				.append(id)
				.append(kind.equals("organelle") ? "(" + label + ")"
						: kind.equals("gene") ? "{{" + label + "}}" : "[" + label + "]")
				.append('\n');
			return id;
		});
	}

	/**
	 * Whatever is not plain becomes an entity code, so a name cannot end its label or
	 * carry markup.
	 */
	private static String quote(String label) {
		return label.codePoints()
			.mapToObj((c) -> (Character.isLetterOrDigit(c) || " ._-/*".indexOf(c) >= 0) ? Character.toString(c)
					: "#" + c + ";")
			.collect(Collectors.joining("", "\"", "\""));
	}

}
