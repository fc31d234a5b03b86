package dev.organic.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of genes.
 *
 * @param persist Whether to keep run-time changes of genes in the database, across
 * restarts.
 */
@ConfigurationProperties("organic.genes")
record GeneProperties(@DefaultValue("false") boolean persist) {
}
