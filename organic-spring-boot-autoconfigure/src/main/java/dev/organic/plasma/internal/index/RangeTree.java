package dev.organic.plasma.internal.index;

import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

/**
 * An immutable interval tree, where null is the empty one. A change copies one path from
 * the root, so readers need no lock. Random priorities keep it balanced (a treap).
 *
 * @param reach the highest end in this subtree
 */
record RangeTree(double low, double high, IndexNode node, int priority, @Nullable RangeTree left,
		@Nullable RangeTree right, double reach) {

	static void visit(@Nullable RangeTree root, double value, NodeVisitor visitor) {
		RangeTree tree = root;
		while (tree != null && value <= tree.reach) {
			if (value < tree.low) {
				tree = tree.left;
				continue;
			}
			if (tree.left != null && value <= tree.left.reach) {
				visit(tree.left, value, visitor);
			}
			if (value <= tree.high) {
				visitor.accept(tree.node);
			}
			tree = tree.right;
		}
	}

	static void forEachNode(@Nullable RangeTree tree, Consumer<IndexNode> action) {
		if (tree != null) {
			forEachNode(tree.left, action);
			action.accept(tree.node);
			forEachNode(tree.right, action);
		}
	}

	static @Nullable IndexNode get(@Nullable RangeTree tree, double low, double high) {
		if (tree == null) {
			return null;
		}
		int order = tree.order(low, high);
		return (order == 0) ? tree.node : get((order < 0) ? tree.left : tree.right, low, high);
	}

	/** Adds a range that is not in the tree. */
	static RangeTree with(@Nullable RangeTree tree, double low, double high, IndexNode node) {
		if (tree == null) {
			return new RangeTree(low, high, node, ThreadLocalRandom.current().nextInt(), null, null, high);
		}
		if (tree.order(low, high) < 0) {
			RangeTree left = with(tree.left, low, high, node);
			return (left.priority > tree.priority) ? left.over(left.left, tree.over(left.right, tree.right))
					: tree.over(left, tree.right);
		}
		RangeTree right = with(tree.right, low, high, node);
		return (right.priority > tree.priority) ? right.over(tree.over(tree.left, right.left), right.right)
				: tree.over(tree.left, right);
	}

	static @Nullable RangeTree without(@Nullable RangeTree tree, double low, double high) {
		if (tree == null) {
			return null;
		}
		int order = tree.order(low, high);
		if (order == 0) {
			return merge(tree.left, tree.right);
		}
		return (order < 0) ? tree.over(without(tree.left, low, high), tree.right)
				: tree.over(tree.left, without(tree.right, low, high));
	}

	private static @Nullable RangeTree merge(@Nullable RangeTree left, @Nullable RangeTree right) {
		if (left == null || right == null) {
			return (left != null) ? left : right;
		}
		return (left.priority > right.priority) ? left.over(left.left, merge(left.right, right))
				: right.over(merge(left, right.left), right.right);
	}

	private RangeTree over(@Nullable RangeTree newLeft, @Nullable RangeTree newRight) {
		double highest = Math.max((newLeft != null) ? newLeft.reach : high, (newRight != null) ? newRight.reach : high);
		return new RangeTree(low, high, node, priority, newLeft, newRight, Math.max(high, highest));
	}

	private int order(double otherLow, double otherHigh) {
		int byLow = Double.compare(otherLow, low);
		return (byLow != 0) ? byLow : Double.compare(otherHigh, high);
	}

}
