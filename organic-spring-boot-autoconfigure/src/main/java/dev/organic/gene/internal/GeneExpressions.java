package dev.organic.gene.internal;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;

import org.jspecify.annotations.Nullable;

import org.springframework.expression.AccessException;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.Expression;
import org.springframework.expression.ExpressionException;
import org.springframework.expression.ParserContext;
import org.springframework.expression.PropertyAccessor;
import org.springframework.expression.TypedValue;
import org.springframework.expression.common.CompositeStringExpression;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.Assign;
import org.springframework.expression.spel.ast.BeanReference;
import org.springframework.expression.spel.ast.ConstructorReference;
import org.springframework.expression.spel.ast.FunctionReference;
import org.springframework.expression.spel.ast.MethodReference;
import org.springframework.expression.spel.ast.OpDec;
import org.springframework.expression.spel.ast.OpInc;
import org.springframework.expression.spel.ast.OperatorMatches;
import org.springframework.expression.spel.ast.StringLiteral;
import org.springframework.expression.spel.ast.TypeReference;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.SimpleEvaluationContext;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.FieldStep;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.field.PlainValues;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.dna.internal.WiringException;

/**
 * Read-only SpEL over chemicals. What is forbidden is refused when the gene is read, and
 * the evaluation context could not run it either. Fields are read as patterns read them,
 * and one that is missing is null.
 */
final class GeneExpressions {

	private static final int MAX_LENGTH = 2000;

	private static final Map<Class<?>, String> FORBIDDEN = Map.of(TypeReference.class, "a type",
			ConstructorReference.class, "a constructor", BeanReference.class, "a bean", MethodReference.class,
			"a method call", FunctionReference.class, "a function call", Assign.class, "an assignment", OpInc.class,
			"an assignment", OpDec.class, "an assignment");

	private static final Set<String> VARIABLES = Set.of("#this", "#root", "#parts");

	private static final SpelExpressionParser PARSER = new SpelExpressionParser();

	private GeneExpressions() {
	}

	/** Splits a text into its literal pieces and its expressions. */
	static List<Expression> parse(String text, String where) {
		if (text.lastIndexOf('}') - text.indexOf("#{") > MAX_LENGTH) {
			throw new WiringException(
					quote(where, text) + ", whose expressions span more than " + MAX_LENGTH + " characters.",
					"Shorten it.");
		}
		try {
			Expression whole = PARSER.parseExpression(text, ParserContext.TEMPLATE_EXPRESSION);
			List<Expression> parts = (whole instanceof CompositeStringExpression composite)
					? List.of(composite.getExpressions()) : List.of(whole);
			parts.stream()
				.filter(SpelExpression.class::isInstance)
				.forEach((part) -> check(((SpelExpression) part).getAST(), quote(where, text)));
			return parts;
		}
		catch (StackOverflowError ex) {
			throw new WiringException(quote(where, text) + ", which is nested too deeply.", "Flatten it.");
		}
		catch (ExpressionException ex) {
			throw new WiringException(
					quote(where, text) + ", which cannot be parsed: " + Notation.oneLine(ex.getSimpleMessage()) + ".",
					"Correct the expression.", ex);
		}
	}

	private static String quote(String where, String text) {
		return where + " has \"" + Notation.oneLine(Outline.shorten(text, 200)) + "\"";
	}

	private static void check(SpelNode node, String quoted) {
		String fault = FORBIDDEN.get(node.getClass());
		if (node instanceof VariableReference && !VARIABLES.contains(node.toStringAST())) {
			fault = "the unknown variable " + node.toStringAST();
		}
		if (node instanceof OperatorMatches && !(node.getChild(1) instanceof StringLiteral)) {
			fault = "a regular expression that is not written out";
		}
		if (fault != null) {
			throw new WiringException(quoted + ", which uses " + fault + ".",
					"A gene may only read fields and use operators. Write a @Reaction for more.");
		}
		for (int i = 0; i < node.getChildCount(); i++) {
			check(node.getChild(i), quoted);
		}
	}

	static @Nullable Object evaluate(Expression expression, List<Chemical> triggers) {
		Fields fields = new Fields(triggers, new AtomicBoolean());
		SimpleEvaluationContext context = SimpleEvaluationContext.forPropertyAccessors(fields)
			.withAssignmentDisabled()
			.withRootObject(triggers.get(0))
			.build();
		context.setVariable("parts", triggers);
		Object value = expression.getValue(context);
		return (value instanceof Long whole && !fields.sawLong().get() && whole == whole.intValue())
				? (Object) whole.intValue() : value;
	}

	/**
	 * In a join, a bare name means the first part that has such a field. An int is read
	 * as a long, so that a sum or product does not wrap around.
	 */
	private record Fields(List<Chemical> triggers, AtomicBoolean sawLong) implements PropertyAccessor {

		@Override
		public Class<?> @Nullable [] getSpecificTargetClasses() {
			return null;
		}

		@Override
		public boolean canRead(EvaluationContext context, @Nullable Object target, String name) {
			return !(target instanceof Class<?> || target instanceof ClassLoader || target instanceof Thread
					|| target instanceof Module);
		}

		@Override
		@SuppressWarnings("ReferenceEquality")
		public TypedValue read(EvaluationContext context, @Nullable Object target, String name) {
			Object value = new FieldStep(name).read(target, false);
			if (value == PlainValues.MISSING && target instanceof Chemical chemical && name.equals("fields")) {
				return new TypedValue(chemical.fields());
			}
			for (int i = 1; value == PlainValues.MISSING && target == triggers.get(0) && i < triggers.size(); i++) {
				value = new FieldStep(name).read(triggers.get(i), true);
			}
			sawLong.compareAndSet(false, value instanceof Long);
			return new TypedValue((value instanceof Integer number) ? (Object) number.longValue()
					: (value != PlainValues.MISSING) ? value : null);
		}

		@Override
		public boolean canWrite(EvaluationContext context, @Nullable Object target, String name) {
			return false;
		}

		@Override
		public void write(EvaluationContext context, @Nullable Object target, String name, @Nullable Object value)
				throws AccessException {
			throw new AccessException("A gene cannot change a chemical");
		}

	}

}
