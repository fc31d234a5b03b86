package dev.organic.delivery.internal.json;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * The widths of the numbers in a {@link JsonNode}, one letter each in the order of the
 * text. Nodes of different widths are not equal.
 */
final class NodeNumbers {

	private final String widths;

	private int next;

	private NodeNumbers(String widths) {
		this.widths = widths;
	}

	static String widthsOf(JsonNode node) {
		StringBuilder widths = new StringBuilder();
		addWidths(node, widths);
		return widths.toString();
	}

	private static void addWidths(JsonNode node, StringBuilder widths) {
		if (node.isContainer()) {
			node.values().forEach((each) -> addWidths(each, widths));
		}
		else if (node.isNumber() && !(node.isDouble() && !Double.isFinite(node.doubleValue()))) {
			widths.append(node.isShort() ? 's' : node.isInt() ? 'i' : node.isLong() ? 'l'
					: node.isBigInteger() ? 'b' : node.isFloat() ? 'f' : node.isDouble() ? 'd' : 'm');
		}
	}

	static JsonNode read(Object json, String widths) {
		return new NodeNumbers(widths).node(json);
	}

	private JsonNode node(@Nullable Object json) {
		JsonNodeFactory nodes = JsonNodeFactory.instance;
		if (json instanceof Map<?, ?> members) {
			ObjectNode object = nodes.objectNode();
			members.forEach((name, value) -> object.set(name.toString(), node(value)));
			return object;
		}
		if (json instanceof List<?> elements) {
			ArrayNode array = nodes.arrayNode();
			elements.forEach((element) -> array.add(node(element)));
			return array;
		}
		if (json instanceof Number number) {
			return number(number, (next < widths.length()) ? widths.charAt(next++) : 'm');
		}
		return (json instanceof Boolean flag) ? nodes.booleanNode(flag)
				: (json != null) ? nodes.stringNode(json.toString()) : nodes.nullNode();
	}

	/** A number that an edit has made too large for its width keeps its value. */
	private static JsonNode number(Number number, char width) {
		JsonNodeFactory nodes = JsonNodeFactory.instance;
		boolean whole = number instanceof Integer || number instanceof Long;
		if (width == 'f' || width == 'd' || number instanceof Double) {
			return (width == 'f') ? nodes.numberNode(number.floatValue()) : nodes.numberNode(number.doubleValue());
		}
		if (number instanceof Integer small && (width == 'i' || width == 's')) {
			return (width == 's' && small == small.shortValue()) ? nodes.numberNode(small.shortValue())
					: nodes.numberNode(small);
		}
		if (width == 'b' && !(number instanceof BigDecimal)) {
			return nodes.numberNode(new BigInteger(number.toString()));
		}
		return (whole && width != 'm') ? nodes.numberNode(number.longValue())
				: nodes.numberNode(new BigDecimal(number.toString()));
	}

}
