package dev.organic.web.internal;

import java.lang.reflect.Type;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.bind.WebDataBinder;
import org.springframework.web.context.request.ServletWebRequest;
import org.springframework.web.method.support.ModelAndViewContainer;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.monitor.MethodInfo;

/**
 * A chemical made of a request. It fills a reaction's parameters from what the client
 * sent.
 */
final class RequestChemical extends FieldCarrier implements Bindable {

	private final RequestFields request;

	private final boolean forEndpoint;

	RequestChemical(String type, Map<String, @Nullable Object> fields, RequestFields request, boolean forEndpoint) {
		super(type, fields, null);
		this.request = request;
		this.forEndpoint = forEndpoint;
	}

	Map<String, @Nullable Object> fields() {
		return Chemicals.fieldsOf(this);
	}

	@SuppressWarnings("unchecked")
	Map<String, @Nullable Object> map(String field) {
		return (fields().get(field) instanceof Map<?, ?> map) ? (Map<String, @Nullable Object>) map : Map.of();
	}

	RequestContent content() {
		return request.content();
	}

	boolean isForEndpoint() {
		return forEndpoint;
	}

	@Override
	public Object bind(Type target) {
		MvcComponents.Parts mvc = request.mvc().parts();
		ResolvableType type = ResolvableType.forType(target);
		WebDataBinder binder = new WebDataBinder(null, "request");
		binder.setTargetType(type);
		Optional.ofNullable(mvc.adapter().getWebBindingInitializer()).ifPresent((each) -> each.initBinder(binder));
		try {
			return Objects.requireNonNull(mvc.json().binderOf(target).bind(this, binder, null).getTarget());
		}
		catch (Exception ex) {
			throw Failures.unchecked(ex, "for " + type, this);
		}
	}

	@Override
	public void fill(MethodInfo method, @Nullable Object[] arguments) throws Exception {
		ServletWebRequest web = request.unread();
		ReactionHandler handler = request.mvc().handlerOf(method);
		int first = method.fromRequest().get(0);
		if (web != null) {
			// What a guard takes is not for the view.
			ModelAndViewContainer model = forEndpoint ? request.model()
					: new ModelAndViewContainer().addAllAttributes(request.model().getModel());
			if (forEndpoint) {
				handler.initModel(web, model);
			}
			handler.fill(arguments, this, web, model);
		}
		else if (method.input() != null && method.fromRequest().size() == 1) {
			arguments[first] = bind(method.input());
		}
		else {
			throw new IllegalStateException(handler + " takes parts of an HTTP request, and that of " + this
					+ " has ended. Emit a record with what it needs instead.");
		}
	}

	@Override
	public boolean streams(MethodInfo method) {
		return forEndpoint && method.answer() != void.class && request.unread() != null
				&& (ResolvableType.forType(method.answer()).getGeneric().toClass() == ServerSentEvent.class
						// The client must not choose that an exit gets no list.
						|| (!request.isReviewed() && String.valueOf(map("headers").get("accept"))
							.matches("(?i).*(text/event-stream|application/[\\w.+-]*(x-ndjson|jsonl)).*")));
	}

	/** Without the fields, which hold credentials. */
	@Override
	public String toString() {
		return Failures.quoteType(this);
	}

}
