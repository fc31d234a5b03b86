package dev.organic.sample.site;

import dev.organic.chemical.ChemicalType;

/** A visitor asks for a path. */
@ChemicalType("request")
record Request(String path) {
}
