package dev.organic.cell.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.cell.Organelle;
import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.dna.internal.WiringException;
import dev.organic.reaction.internal.check.DeclaredBeans;

/**
 * Finds the organelle that an entry without a source configures, and explains an entry
 * that has none.
 */
final class EntryTargets {

	private static final Log logger = LogFactory.getLog(Organelle.class);

	private final DefaultListableBeanFactory beans;

	private final Set<String> organelles;

	private final SingletonSupplier<List<DeclaredBeans.Absent>> absent;

	EntryTargets(DefaultListableBeanFactory beans, Set<String> organelles, DeclaredBeans declared) {
		this.beans = beans;
		this.organelles = organelles;
		this.absent = SingletonSupplier.of(() -> declared.absent()
			.stream()
			.filter((bean) -> declared.isAnnotated(bean, Organelle.class))
			.toList());
	}

	/**
	 * Returns the bean's name, or null if the entry has nothing to do in this context.
	 */
	@Nullable String of(Placement entry) {
		List<String> named = organelles.stream().filter(entry::resembles).toList();
		if (named.size() > 1) {
			throw new WiringException(entry + " names several organelles: " + named + ".",
					"Give them distinct names, as in @Organelle(\"name\").");
		}
		if (named.isEmpty() && ParentCell.above(beans).filter((parent) -> parent.has(entry)).isEmpty()) {
			explain(entry);
		}
		return named.isEmpty() ? null : named.get(0);
	}

	private void explain(Placement entry) {
		List<DeclaredBeans.Absent> meant = absent.obtain()
			.stream()
			.filter((bean) -> entry.resembles(bean.name()))
			.toList();
		if (meant.stream().anyMatch(DeclaredBeans.Absent::conditional)) {
			logger.info(entry + " is not used, since a profile or another condition leaves its organelle out.");
		}
		else if (!meant.isEmpty()) {
			logger.warn(entry + " is not used, since " + meant.get(0).className()
					+ " is not a bean of this application. If it should be, have it scanned or imported.");
		}
		else if (!entry.isEnabled()) {
			logger.warn((entry + " is disabled and names no @Organelle, so it has no effect. " + suggestion(entry))
				.strip());
		}
		else {
			throw refusal(entry);
		}
	}

	private WiringException refusal(Placement entry) {
		String fault = entry + " has no source and names no @Organelle.";
		String namesake = Arrays.stream(beans.getBeanDefinitionNames())
			.filter(entry::resembles)
			.findFirst()
			.orElse(null);
		if (namesake != null) {
			return new WiringException(fault, "Mark the class of the bean '" + namesake + "' with @Organelle.");
		}
		String misspelt = RelaxedNames.suggestion("source", entry.dna().asMap().keySet()).isEmpty() ? ""
				: "Check the spelling of 'source'. ";
		return new WiringException(fault,
				suggestion(entry) + misspelt + "Correct the name, or add source: with the name of a class.");
	}

	private String suggestion(Placement entry) {
		return RelaxedNames.suggestion(entry.key(),
				Stream.concat(organelles.stream(), absent.obtain().stream().map(DeclaredBeans.Absent::name))
					.map((name) -> StringUtils.capitalize(StringUtils.unqualify(name)))
					.toList());
	}

}
