package dev.organic.web;

/**
 * An answer that goes on with another path inside the same request. The routes that are
 * left exit, and the new ones enter. Spring Security sees it as a servlet forward.
 *
 * @param url an encoded path within the application, with any query
 */
public record Forward(String url) {

	public Forward {
		if (!url.startsWith("/") || url.startsWith("//")) {
			throw new IllegalArgumentException(
					"A forward stays inside the application, so its path must begin with one slash.");
		}
	}

}
