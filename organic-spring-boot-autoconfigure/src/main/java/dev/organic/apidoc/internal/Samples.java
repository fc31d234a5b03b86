package dev.organic.apidoc.internal;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/** The shapes that were seen, for each route and status. */
public final class Samples {

	private static final int MAX_ENTRIES = 2000;

	private final Map<List<Object>, Sample> entries = new ConcurrentHashMap<>();

	Samples() {
	}

	void add(Sample sample) {
		List<Object> key = List.of(sample.method(), sample.path(), sample.status());
		if (entries.size() < MAX_ENTRIES || entries.containsKey(key)) {
			entries.compute(key,
					(same, known) -> new Sample(sample.method(), sample.path(), sample.status(),
							JsonShape.grow((known != null) ? known.request() : null, sample.request()),
							JsonShape.grow((known != null) ? known.response() : null, sample.response())));
		}
	}

	List<Sample> all() {
		return entries.values()
			.stream()
			.sorted(Comparator.comparing(Sample::path).thenComparing(Sample::method).thenComparing(Sample::status))
			.toList();
	}

	/** The shape of the requests among some samples. */
	static @Nullable JsonShape requestOf(List<Sample> samples) {
		return samples.stream()
			.map(Sample::request)
			.filter(Objects::nonNull)
			.reduce((a, b) -> Objects.requireNonNull(JsonShape.merge(a, b)))
			.orElse(null);
	}

	@JsonInclude(JsonInclude.Include.NON_NULL)
	record Sample(String method, String path, int status, @Nullable JsonShape request, @Nullable JsonShape response) {

		Sample {
			Objects.requireNonNull(method, "A sample needs a method");
			Objects.requireNonNull(path, "A sample needs a path");
		}

	}

}
