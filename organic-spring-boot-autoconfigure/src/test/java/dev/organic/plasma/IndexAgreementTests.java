package dev.organic.plasma;

import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.ChemicalType;

import static org.assertj.core.api.Assertions.assertThat;

/** The indexes give what testing every pattern against every chemical gives. */
class IndexAgreementTests {

	private static final List<Object> VALUES = Arrays.asList(1, 1L, 2, 2.5, new BigDecimal("2.50"), 3, -1, "1", "a",
			"ab", "abc", "", true, null, DayOfWeek.MONDAY, "MONDAY", LocalTime.of(10, 0), "10:00:00", "10:00",
			9007199254740992L, 9007199254740993L, List.of(1, "a"));

	private static final List<String> TYPES = List.of("a", "a.b", "a.c", "b");

	@Property(seed = "2", tries = 300)
	void reactionsAndStoreAgreeWithAScan(@ForAll Random random) {
		Plasma plasma = Plasma.create();
		List<Open> open = new ArrayList<>();
		List<Object> stored = new ArrayList<>();
		for (int step = 0; step < 400; step++) {
			ChemicalPattern pattern = pattern(random);
			Object chemical = chemical(random);
			List<Object> matching = stored.stream().filter(pattern::matches).toList();
			int id = step;
			switch (random.nextInt(10)) {
				case 0, 1, 2 -> open.add(new Open(id, pattern, plasma.answer(pattern, (any) -> id)));
				case 3 -> {
					for (int i = random.nextInt(4); i > 0 && !open.isEmpty(); i--) {
						open.remove(random.nextInt(open.size())).subscription().close();
					}
				}
				case 4, 5, 6 -> {
					assertThat(plasma.store(chemical)).as("%s to %s", chemical, open)
						.isEqualTo(open.stream()
							.filter((each) -> each.pattern().matches(chemical))
							.map(Open::id)
							.toList());
					stored.add(chemical);
				}
				case 7 -> {
					assertThat(plasma.take(pattern)).as("take %s", pattern)
						.isEqualTo(matching.stream().findFirst().map(Chemical::from));
					matching.stream().findFirst().ifPresent((taken) -> stored.removeIf((each) -> each == taken));
				}
				default -> assertThat(plasma.getAll(pattern)).as("getAll %s", pattern)
					.isEqualTo(matching.stream().map(Chemical::from).toList());
			}
		}
	}

	@Property(seed = "3", tries = 50)
	void patternsOnManyDifferentFieldsAgreeWithAScan(@ForAll Random random) {
		Plasma plasma = Plasma.create();
		List<ChemicalPattern> patterns = new ArrayList<>();
		for (int i = 0; i < 120; i++) {
			String path = (i % 3 == 0) ? "f" + i
					: (i % 3 == 1) ? "z.f" + i : pick(random, List.of("x", "y", "z.x", "z.0", "z.type", "fields.type"));
			ChemicalPattern pattern = ChemicalPattern.of("*").where(path, pick(random, VALUES));
			patterns.add(pattern);
			plasma.answer(pattern, (any) -> pattern);
		}
		for (int i = 0; i < 100; i++) {
			Object chemical = (i % 2 == 0) ? chemical(random)
					: Chemical.from(chemical(random))
						.with("f" + random.nextInt(120), pick(random, VALUES))
						.with("type", pick(random, VALUES));
			assertThat(plasma.emit(chemical))
				.isEqualTo(patterns.stream().filter((pattern) -> pattern.matches(chemical)).toList());
		}
	}

	private static Object chemical(Random random) {
		Map<String, Object> fields = new HashMap<>();
		Stream.of("x", "y", "z")
			.filter((name) -> random.nextInt(5) > 0)
			.forEach((name) -> fields.put(name, pick(random, VALUES)));
		if (random.nextBoolean()) {
			fields.put("z", random.nextBoolean() ? new Plain(pick(random, VALUES), 1)
					: Collections.singletonMap("x", pick(random, VALUES)));
		}
		return switch (random.nextInt(4)) {
			case 0 -> new Named(fields.get("x"), fields.get("y"), fields.get("z"));
			case 1 -> new Plain(fields.get("x"), fields.get("y"));
			case 2 -> Chemical.of(pick(random, TYPES), fields);
			default -> {
				fields.put("type", pick(random, TYPES));
				yield fields;
			}
		};
	}

	private static ChemicalPattern pattern(Random random) {
		if (random.nextInt(8) == 0) {
			ChemicalPattern instances = ChemicalPattern
				.of(pick(random, List.<Class<?>>of(Named.class, Marked.class, Record.class, Map.class)));
			return random.nextBoolean() ? instances : instances.where("x", test(random));
		}
		ChemicalPattern pattern = ChemicalPattern.of(members(random, 2));
		return (random.nextInt(8) == 0) ? pattern.where(pick(random, List.of("x", "y")), test(random)) : pattern;
	}

	private static Map<String, Object> members(Random random, int depth) {
		Map<String, Object> members = new LinkedHashMap<>();
		if (random.nextInt(3) > 0) {
			members.put("type", pick(random, List.of("a", "a.b", "b", "a*", "a.*", "*",
					Map.of("$in", List.of("a", "b")), Map.of("$in", List.of("a.*", "a.b")), Map.of("$ne", "a"))));
		}
		Stream.of("x", "y", "z.x")
			.filter((name) -> random.nextInt(3) == 0)
			.forEach((name) -> members.put(name, test(random)));
		if (depth > 0 && random.nextInt(5) == 0) {
			members.put("$or", List.of(members(random, depth - 1), members(random, depth - 1)));
		}
		return members.isEmpty() ? Collections.singletonMap("x", pick(random, VALUES)) : members;
	}

	private static Object test(Random random) {
		List<Object> numbers = List.of(-1, 1, 2, 2.5, 3, 9007199254740992L, 9007199254740993L);
		return switch (random.nextInt(10)) {
			case 0 ->
				Map.of(pick(random, List.of("$in", "$nin")), Arrays.asList(pick(random, VALUES), pick(random, VALUES)));
			case 1 -> Map.of(pick(random, List.of("$gt", "$gte")), pick(random, numbers),
					pick(random, List.of("$lt", "$lte")), pick(random, numbers));
			case 2 -> Map.of(pick(random, List.of("$gt", "$gte", "$lt", "$lte")), pick(random, numbers));
			case 3 -> Map.of(pick(random, List.of("$prefix", "$prefix", "$suffix", "$contains")),
					pick(random, List.of("", "a", "ab", "MON", "10:")));
			case 4 -> Map.of("$exists", random.nextBoolean());
			case 5 -> Collections.singletonMap("$ne", pick(random, VALUES));
			default -> pick(random, VALUES);
		};
	}

	private static <T> T pick(Random random, List<T> choices) {
		return choices.get(random.nextInt(choices.size()));
	}

	interface Marked {

	}

	@ChemicalType("a.b")
	record Named(Object x, Object y, Object z) implements Marked {
	}

	record Plain(Object x, Object y) implements Marked {
	}

	record Open(int id, ChemicalPattern pattern, Subscription subscription) {
	}

}
