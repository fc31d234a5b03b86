package dev.organic.sample.site;

import dev.organic.chemical.ChemicalType;

/**
 * One entry of the site's map. The Router stores these, and Render makes the menu from
 * them.
 */
@ChemicalType("site.link")
record Link(String path, String title) {
}
