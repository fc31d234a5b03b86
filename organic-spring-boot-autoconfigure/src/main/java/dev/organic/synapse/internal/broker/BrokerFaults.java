package dev.organic.synapse.internal.broker;

import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.ClusterAuthorizationException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.jspecify.annotations.Nullable;

import org.springframework.core.NestedExceptionUtils;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.internal.call.Failures;

/** Says what Kafka's exceptions mean for a synapse. */
public final class BrokerFaults {

	private BrokerFaults() {
	}

	/** Whether the broker will never take this record, whatever its state. */
	public static boolean isRefusal(Throwable failure) {
		return isTooLarge(failure) || find(failure, InvalidRecordException.class) != null
				|| find(failure, InvalidTimestampException.class) != null;
	}

	public static boolean isTooLarge(Throwable failure) {
		return find(failure, RecordTooLargeException.class) != null
				|| find(failure, RecordBatchTooLargeException.class) != null;
	}

	public static boolean isDenial(Throwable failure) {
		return find(failure, AuthorizationException.class) != null;
	}

	/**
	 * Describes a failure in one line. Kafka's own message names no missing right.
	 * @param operation what was being done with the topic
	 */
	public static String describe(Throwable failure, AclOperation operation, String topic) {
		GroupAuthorizationException group = find(failure, GroupAuthorizationException.class);
		if (group != null) {
			return lacks(AclOperation.READ, "the group " + group.groupId());
		}
		if (find(failure, TopicAuthorizationException.class) != null) {
			return lacks(operation, "the topic " + topic);
		}
		return (find(failure, ClusterAuthorizationException.class) != null && operation == AclOperation.WRITE)
				? lacks(operation, "the topic " + topic)
						+ " A broker before 2.8 also wants IDEMPOTENT_WRITE on the cluster."
				: describe(failure);
	}

	public static String describe(Throwable failure) {
		AuthenticationException login = find(failure, AuthenticationException.class);
		Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
		return Notation
			.oneLine(Outline.shorten((login != null && login != cause) ? login + ": " + cause : cause.toString()));
	}

	private static String lacks(AclOperation operation, String resource) {
		return Notation.oneLine("The cell's principal lacks the right " + operation + " on " + resource + ".");
	}

	static <T extends Throwable> @Nullable T find(Throwable failure, Class<T> kind) {
		return Failures.withCauses(failure).filter(kind::isInstance).map(kind::cast).findFirst().orElse(null);
	}

}
