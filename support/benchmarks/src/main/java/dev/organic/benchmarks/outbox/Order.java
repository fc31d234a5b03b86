package dev.organic.benchmarks.outbox;

import java.io.Serializable;

/** What every side delivers. */
public record Order(String orderId, int total) implements Serializable {
}
