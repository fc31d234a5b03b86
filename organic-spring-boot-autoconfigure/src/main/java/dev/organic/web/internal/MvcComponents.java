package dev.organic.web.internal;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.core.MethodParameter;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.context.request.ServletWebRequest;
import org.springframework.web.method.ControllerAdviceBean;
import org.springframework.web.method.annotation.RequestParamMethodArgumentResolver;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.HandlerMethodArgumentResolverComposite;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.handler.HandlerExceptionResolverComposite;
import org.springframework.web.servlet.mvc.method.annotation.ExceptionHandlerExceptionResolver;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;

import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.plasma.internal.index.IdentityKey;
import dev.organic.plasma.internal.monitor.MethodInfo;
import dev.organic.reaction.internal.RequestResolvers;

/**
 * The parts of Spring MVC that the membrane uses. They are looked up on first use, since
 * they all come after the routes.
 */
public final class MvcComponents implements RequestResolvers {

	/** Stands for the method of an answer that no method gave. */
	static final MethodInfo NO_METHOD = new MethodInfo(new RouteHandler(null), RouteHandler.SERVE, null, Object.class,
			List.of(), false);

	private final Map<IdentityKey, ReactionHandler> handlers = new ConcurrentReferenceHashMap<>();

	private final SingletonSupplier<Parts> parts;

	private final ApplicationContext context;

	public MvcComponents(ApplicationContext context, ChemicalJson json) {
		this.context = context;
		this.parts = SingletonSupplier.of(() -> find(json));
	}

	private Parts find(ChemicalJson chemicals) {
		RequestMappingHandlerAdapter adapter = context.getBean("requestMappingHandlerAdapter",
				RequestMappingHandlerAdapter.class);
		List<ControllerAdviceBean> advice = ControllerAdviceBean.findAnnotatedBeans(context);
		RequestJson json = new RequestJson(adapter.getMessageConverters(), advice, chemicals.mapper());
		List<HandlerMethodArgumentResolver> all = Objects.requireNonNull(adapter.getArgumentResolvers());
		// From there on they take whatever is left, which for a reaction is the chemical.
		int catchAll = all.stream()
			.map(Object::getClass)
			.toList()
			.lastIndexOf(RequestParamMethodArgumentResolver.class);
		return new Parts(adapter, advice, json, new HandlerMethodArgumentResolverComposite()
			.addResolvers(all.subList(0, catchAll).stream().map(json::strict).toList()));
	}

	@Override
	public boolean resolves(MethodParameter parameter) {
		return parts().resolvers().supportsParameter(parameter);
	}

	Parts parts() {
		return parts.obtain();
	}

	ReactionHandler handlerOf(@Nullable MethodInfo method) {
		MethodInfo known = Objects.requireNonNullElse(method, NO_METHOD);
		return handlers.computeIfAbsent(new IdentityKey(known), (key) -> new ReactionHandler(known, parts(), context));
	}

	/**
	 * Null where Spring MVC's own limit for asynchronous requests is set. Else the server
	 * is to have none, which leaves the reply timeout.
	 */
	@Nullable Long timeout() {
		return context.getEnvironment().containsProperty("spring.mvc.async.request-timeout") ? null : -1L;
	}

	/**
	 * Lets the application's {@code @ExceptionHandler} methods answer. Returns null if
	 * none does.
	 */
	@Nullable ModelAndView advise(ServletWebRequest web, ReactionHandler failed, Exception failure) {
		return ((context.getBean("handlerExceptionResolver") instanceof HandlerExceptionResolverComposite all)
				? all.getExceptionResolvers().stream() : Stream.<HandlerExceptionResolver>empty())
			.filter(ExceptionHandlerExceptionResolver.class::isInstance)
			.map((resolver) -> resolver.resolveException(web.getRequest(), Objects.requireNonNull(web.getResponse()),
					failed, failure))
			.filter(Objects::nonNull)
			.findFirst()
			.orElse(null);
	}

	record Parts(RequestMappingHandlerAdapter adapter, List<ControllerAdviceBean> advice, RequestJson json,
			HandlerMethodArgumentResolverComposite resolvers) {
	}

}
