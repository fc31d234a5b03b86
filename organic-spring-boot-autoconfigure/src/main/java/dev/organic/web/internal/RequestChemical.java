package dev.organic.web.internal;

import java.lang.reflect.Type;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.call.Failures;

/**
 * A chemical made of a request. It fills a reaction's record from what the client sent.
 */
final class RequestChemical extends FieldCarrier implements Bindable {

	private final MvcComponents mvc;

	private final boolean forEndpoint;

	RequestChemical(String type, Map<String, @Nullable Object> fields, MvcComponents mvc, boolean forEndpoint) {
		super(type, fields, null);
		this.mvc = mvc;
		this.forEndpoint = forEndpoint;
	}

	@Override
	public Object bind(Type target) {
		return mvc.binder().bind(Chemicals.fieldsOf(this), target, forEndpoint);
	}

	/** Without the fields, which hold credentials. */
	@Override
	public String toString() {
		return Failures.quoteType(this);
	}

}
