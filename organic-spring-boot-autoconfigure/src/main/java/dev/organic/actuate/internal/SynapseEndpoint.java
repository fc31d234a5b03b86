package dev.organic.actuate.internal;

import java.time.Instant;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;

import dev.organic.plasma.ReactionException;
import dev.organic.synapse.DeadLetters;

/**
 * Lists the cell's dead letters on its channels, and with unrestricted access retries and
 * discards them.
 */
@Endpoint(id = "synapse", defaultAccess = Access.READ_ONLY)
public class SynapseEndpoint {

	private final WriteLog log = new WriteLog(DeadLetters.class);

	private final DeadLetters letters;

	private final ValueMasking masking;

	public SynapseEndpoint(DeadLetters letters, ValueMasking masking) {
		this.letters = letters;
		this.masking = masking;
	}

	@ReadOperation
	public Listing deadLetters(@Nullable String offset, @Nullable String limit) {
		return list(null, offset, limit);
	}

	Listing list(@Nullable SecurityContext caller, @Nullable String offset, @Nullable String limit) {
		RequestedPage page = RequestedPage.of(offset, limit);
		boolean shown = masking.shows(caller);
		List<Letter> entries = letters.list(page.offset(), page.limit())
			.stream()
			.map((entry) -> letter(entry, shown))
			.toList();
		return new Listing(letters.count(), entries);
	}

	private Letter letter(DeadLetters.Entry entry, boolean shown) {
		Map<String, @Nullable Object> fields = masking.fields(entry.chemical(), shown);
		boolean plain = masking.hidesNothing(entry.chemical(), fields, shown);
		return new Letter(entry.id(), entry.channel(), entry.origin(), ValueMasking.key(entry.key(), plain),
				entry.chemical().type(), fields, entry.createdAt(),
				plain ? entry.reason() : withoutMessage(entry.reason()));
	}

	/**
	 * An exception's message may quote any value. The library's own reasons quote none.
	 */
	private static String withoutMessage(String reason) {
		return reason.split(":", 2)[0];
	}

	/** Says why a retry has failed, as far as a caller may know. */
	String explain(ReactionException failure, @Nullable SecurityContext caller) {
		String message = String.valueOf(failure.getMessage());
		return masking.showsAll(caller) ? message
				: withoutMessage(message) + ": " + failure.errors().get(0).getClass().getName();
	}

	@WriteOperation
	public boolean retry(@Selector String id) {
		try {
			return retry(null, id);
		}
		catch (ReactionException ex) {
			throw RefusalBody.of(explain(ex, null));
		}
	}

	@WriteOperation
	public Retried retryAll() {
		return retryAll(null);
	}

	@DeleteOperation
	public boolean discard(@Selector String id) {
		return discard(null, id);
	}

	boolean retry(@Nullable SecurityContext caller, String id) {
		log.asked(caller, "retry the synapse's dead letter " + id);
		return letters.retry(id);
	}

	Retried retryAll(@Nullable SecurityContext caller) {
		log.asked(caller, "retry all of the synapse's dead letters");
		return new Retried(letters.retryAll(), letters.count());
	}

	boolean discard(@Nullable SecurityContext caller, String id) {
		log.asked(caller, "discard the synapse's dead letter " + id);
		return letters.discard(id);
	}

	/** The count, and one page. */
	public record Listing(long dead, List<Letter> entries) implements OperationResponseBody {
	}

	/** One dead letter. */
	public record Letter(String id, String channel, String origin, @Nullable String key, String type,
			Map<String, @Nullable Object> fields, Instant createdAt, String reason) {
	}

	/** How many succeeded, and how many are left. */
	public record Retried(long retried, long dead) implements OperationResponseBody {
	}

}
