package dev.organic.sample.site;

import dev.organic.chemical.ChemicalType;

/**
 * A template to show, with what it needs. Each request has its own, so requests share
 * nothing.
 */
@ChemicalType("page")
record Page(String name, String title, String path, int status) {
}
