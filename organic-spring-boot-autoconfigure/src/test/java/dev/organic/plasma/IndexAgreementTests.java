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
import java.util.Optional;
import java.util.Random;
import java.util.Set;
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
			9007199254740992L, 9007199254740993L, List.of(1, "a"), "AB", "bab", "abab", "a*", List.of(), Set.of("ab"),
			Arrays.asList("ab", null, 2.5, "ab"), List.of(LocalTime.of(10, 0), Optional.of("a")), List.of(List.of("a")),
			List.of(new Plain(1, "a"), new Plain(2, "ab")),
			List.of(Map.of("x", 2, "y", "a"), Map.of("x", List.of("a"))));

	private static final List<String> TEXTS = List.of("", "a", "b", "ab", "aB", "ba", "abc", "a*", "MON", "monday",
			"10:");

	private static final List<String> TYPES = List.of("a", "a.b", "a.c", "b");

	@Property(seed = "2", tries = 100)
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

	@Property(seed = "5", tries = 100)
	void textsThatShareTheirPiecesAgreeWithAScan(@ForAll Random random) {
		Plasma plasma = Plasma.create();
		List<Open> open = new ArrayList<>();
		for (int step = 0; step < 300; step++) {
			if (random.nextInt(5) < ((step < 150) ? 1 : 3) && !open.isEmpty()) {
				open.remove(random.nextInt(open.size())).subscription().close();
			}
			else {
				String operator = pick(random, List.of("$prefix", "$suffix", "$contains", "$wildcard", "$wildcard"));
				ChemicalPattern pattern = ChemicalPattern.of(Map.of("x", Map.of(operator, text(random, "aaqé**", 6))));
				int id = step;
				open.add(new Open(id, pattern, plasma.answer(pattern, (any) -> id)));
			}
			Plain chemical = new Plain(text(random, "aaaqqé*", 9), 1);
			assertThat(plasma.emit(chemical)).as("%s to %s", chemical, open)
				.isEqualTo(open.stream().filter((each) -> each.pattern().matches(chemical)).map(Open::id).toList());
		}
	}

	@Property(seed = "6", tries = 2000)
	void patternMeansTheSameAsItsOwnSpellingAndTheOppositeOfItsNegation(@ForAll Random random) {
		Map<String, Object> members = members(random, 2);
		ChemicalPattern pattern = ChemicalPattern.of(members);
		ChemicalPattern spelled = ChemicalPattern.of(pattern.toString());
		ChemicalPattern negated = ChemicalPattern.of(Map.of("$not", members));
		for (int i = 0; i < 20; i++) {
			Object chemical = chemical(random);
			assertThat(List.of(spelled.matches(chemical), !negated.matches(chemical))).as("%s on %s", pattern, chemical)
				.containsOnly(pattern.matches(chemical));
		}
	}

	private static String text(Random random, String letters, int longest) {
		StringBuilder text = new StringBuilder();
		random.ints(random.nextInt(longest + 1), 0, letters.length()).forEach((i) -> text.append(letters.charAt(i)));
		return text.toString();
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
			members.put("type",
					pick(random, List.of("a", "a.b", "b", "a*", "a.*", "*", Map.of("$in", List.of("a", "b")),
							Map.of("$in", List.of("a.*", "a.b")), Map.of("$ne", "a"), Map.of("$not", "a*"),
							Map.of("$wildcard", "*.b"), Map.of("$ignoreCase", "A.B"), Map.of("$contains", "."))));
		}
		Stream.of("x", "y", "z.x")
			.filter((name) -> random.nextInt(3) == 0)
			.forEach((name) -> members.put(name, test(random)));
		if (depth > 0 && random.nextInt(5) == 0) {
			members.put(pick(random, List.of("$or", "$or", "$and")),
					List.of(members(random, depth - 1), members(random, depth - 1)));
		}
		if (depth > 0 && random.nextInt(12) == 0) {
			members.put("$not", members(random, depth - 1));
		}
		return members.isEmpty() ? Collections.singletonMap("x", pick(random, VALUES)) : members;
	}

	private static Object test(Random random) {
		List<Object> numbers = List.of(-1, 1, 2, 2.5, 3, 9007199254740992L, 9007199254740993L);
		return switch (random.nextInt(18)) {
			case 0 ->
				Map.of(pick(random, List.of("$in", "$nin")), Arrays.asList(pick(random, VALUES), pick(random, VALUES)));
			case 1 -> Map.of(pick(random, List.of("$gt", "$gte")), pick(random, numbers),
					pick(random, List.of("$lt", "$lte")), pick(random, numbers));
			case 2 -> Map.of(pick(random, List.of("$gt", "$gte", "$lt", "$lte")), pick(random, numbers));
			case 3, 6 ->
				Map.of(pick(random, List.of("$prefix", "$suffix", "$contains", "$ignoreCase")), pick(random, TEXTS));
			case 7 -> Map.of("$wildcard", text(random, "aab**", 4));
			case 8 -> Collections.singletonMap("$not", test(random));
			case 9, 10 -> Collections.singletonMap(pick(random, List.of("$elemMatch", "$contains")), element(random));
			case 11 -> Map.of("$all", Arrays.asList(element(random), element(random)));
			case 12 -> Map.of("$size", pick(random, List.of(0, 2, Map.of("$gt", 1))));
			case 13 -> Map.of(pick(random, List.of("$and", "$or")), List
				.of(Collections.singletonMap("$eq", test(random)), Collections.singletonMap("$eq", test(random))));
			case 4 -> Map.of("$exists", random.nextBoolean());
			case 5 -> Collections.singletonMap("$ne", pick(random, VALUES));
			default -> pick(random, VALUES);
		};
	}

	private static Object element(Random random) {
		Map<String, Object> fields = new HashMap<>();
		fields.put("x", random.nextBoolean() ? 1 + random.nextInt(2) : test(random));
		if (random.nextBoolean()) {
			fields.put("y", random.nextBoolean() ? "a" : test(random));
		}
		return pick(random,
				Arrays.asList(fields, test(random), pick(random, Arrays.asList(1, "a", "ab", null, "10:00:00"))));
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
