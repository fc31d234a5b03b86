/**
 * Reads, checks and runs genes. Nothing here is a promise to users.
 */
@NullMarked
package dev.organic.gene.internal;

import org.jspecify.annotations.NullMarked;
