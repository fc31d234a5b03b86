package dev.organic.actuate.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;

import dev.organic.chemical.Chemical;
import dev.organic.dna.internal.RelaxedNames;
import dev.organic.gene.Genes;
import dev.organic.gene.internal.GeneJson;

/** Lists the genes, and with unrestricted access changes them. */
@Endpoint(id = "genes", defaultAccess = Access.READ_ONLY)
public class GenesEndpoint {

	private static final Set<String> ACTIONS = Set.of("emit", "store", "answer");

	private final Genes genes;

	private final ValueMasking masking;

	public GenesEndpoint(Genes genes, ValueMasking masking) {
		this.genes = genes;
		this.masking = masking;
	}

	@ReadOperation
	public Listing genes() {
		return list(null);
	}

	Listing list(@Nullable SecurityContext caller) {
		return new Listing(genes.list().stream().map((gene) -> row(gene, masking.shows(caller))).toList());
	}

	/**
	 * An action may hold secrets from the environment, so it is masked as a chemical's
	 * fields are.
	 */
	private Row row(Genes.Gene gene, boolean shown) {
		Map<String, @Nullable Object> definition = new LinkedHashMap<>(gene.definition());
		definition.replaceAll(
				(key, value) -> (!ACTIONS.contains(RelaxedNames.uniform(key)) || (shown && !masking.hidesSome()))
						? value : masking.fields(Chemical.of("gene").with(key, value), shown).get(key));
		return new Row(gene.name(), gene.fromDna() ? "dna" : "runtime", definition);
	}

	@WriteOperation
	public boolean put(@Selector String name, String gene) {
		try {
			Map<String, @Nullable Object> definition = GeneJson.read(gene);
			// Whichever server has decoded the body has put this in the place of such
			// bytes.
			if (gene.indexOf('\uFFFD') >= 0) {
				throw new IllegalArgumentException(
						"The gene has bytes that are not UTF-8. It was probably saved in a code page such as Windows-1252. "
								+ "Send it as UTF-8, or name its charset in Content-Type.");
			}
			genes.put(name, definition);
			return true;
		}
		catch (IllegalArgumentException ex) {
			throw RefusalBody.of(String.valueOf(ex.getMessage()));
		}
	}

	@DeleteOperation
	public boolean remove(@Selector String name) {
		return genes.remove(name);
	}

	/** The genes, in the order in which they run. */
	public record Listing(List<Row> genes) implements OperationResponseBody {
	}

	/** One gene. */
	public record Row(String name, String origin, Map<String, @Nullable Object> definition) {
	}

}
