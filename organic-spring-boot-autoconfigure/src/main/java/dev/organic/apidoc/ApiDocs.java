package dev.organic.apidoc;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContext;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.core.io.support.ResourcePatternResolver;

import dev.organic.apidoc.internal.ApiNotes;
import dev.organic.apidoc.internal.MarkdownSection;
import dev.organic.apidoc.internal.SampleFiles;
import dev.organic.apidoc.internal.SamplingFilter;
import dev.organic.dna.Dna;
import dev.organic.dna.internal.DnaTree;
import dev.organic.reaction.Reaction;

/**
 * The organelle that adds to the description of routes and controllers. Its DNA has
 * {@code docs}, a folder of Markdown; {@code sample}, which learns the shapes of JSON
 * bodies from traffic; {@code samples-file}, where those are kept; and
 * {@code samples-markdown}, a file to render them to.
 */
public final class ApiDocs implements ServletContextInitializer {

	private static final Log logger = LogFactory.getLog(ApiDocs.class);

	private final ApiNotes notes;

	private final List<MarkdownSection> sections;

	private final boolean sampling;

	private final @Nullable Path samplesFile;

	private final @Nullable Path markdownFile;

	ApiDocs(Dna dna, ApiNotes notes, ResourcePatternResolver resources) {
		DnaTree tree = (DnaTree) dna;
		tree.allowOnly("source", "enabled", "docs", "sample", "samples-file", "samples-markdown");
		this.notes = notes;
		this.sections = MarkdownSection.readAll(tree, resources);
		this.sampling = Boolean.TRUE.equals(dna.get("sample", Boolean.class));
		this.samplesFile = file(dna, "samples-file");
		this.markdownFile = file(dna, "samples-markdown");
		notes.describe(sections);
		if (samplesFile != null) {
			SampleFiles.load(samplesFile, notes.samples());
		}
	}

	private static @Nullable Path file(Dna dna, String key) {
		String name = dna.get(key, String.class);
		return (name != null) ? Path.of(name).toAbsolutePath() : null;
	}

	@Override
	public void onStartup(ServletContext context) {
		if (sampling) {
			FilterRegistration.Dynamic filter = context.addFilter("organicSampler",
					new SamplingFilter(notes.samples()));
			filter.setAsyncSupported(true);
			filter.addMappingForUrlPatterns(null, true, "/*");
		}
	}

	/**
	 * Renders what has been sampled.
	 * @return Markdown of the form that {@code docs} reads
	 */
	public String markdown() {
		return SampleFiles.markdown(notes.samples());
	}

	@Reaction("cell/born")
	void check() {
		notes.unfit(sections)
			.forEach((section) -> logger.warn("The section \"" + section.method() + " " + section.path() + "\" in "
					+ section.where() + " fits no route. Correct its method or path."));
	}

	@Reaction("kill")
	void save() throws IOException {
		if (sampling && samplesFile != null) {
			SampleFiles.save(samplesFile, notes.samples());
		}
		if (markdownFile != null) {
			SampleFiles.replace(markdownFile, markdown());
		}
	}

}
