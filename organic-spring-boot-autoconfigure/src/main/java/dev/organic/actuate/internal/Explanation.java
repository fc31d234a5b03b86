package dev.organic.actuate.internal;

import java.util.List;

import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/**
 * Who would get a chemical, in order, and then the nearest who would not.
 *
 * @param truncated whether more would get it than are listed
 */
public record Explanation(List<Verdict> reactions, boolean truncated) implements OperationResponseBody {

	/**
	 * Whether one reaction would get it, and why.
	 *
	 * @param refuses whether it would make the emit fail, for a key or a moment that is
	 * missing
	 */
	public record Verdict(String id, boolean matches, String reason, boolean refuses) {
	}

}
