package dev.organic.sample.site;

/** The answer to a {@link Page}. */
record Html(int status, String text) {
}
