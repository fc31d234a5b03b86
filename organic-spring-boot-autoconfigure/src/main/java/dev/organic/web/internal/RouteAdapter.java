package dev.organic.web.internal;

import java.util.Objects;
import java.util.function.Function;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.core.Ordered;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerAdapter;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.NoHandlerFoundException;
import org.springframework.web.servlet.resource.NoResourceFoundException;

import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.dispatch.SelectiveEmitter;
import dev.organic.plasma.internal.monitor.Participant;

/**
 * Where Spring MVC meets the membranes. It passes a route on to the adapter for
 * controllers, but keeps the result of asynchronous work for the exits, which that
 * adapter would write at once. As an exception resolver it hears of the paths that
 * nothing served, not even a static resource.
 */
public final class RouteAdapter implements HandlerAdapter, HandlerExceptionResolver, Ordered {

	private static final HandlerMethod UNKNOWN = new HandlerMethod(new RouteHandler(null), RouteHandler.SERVE);

	private final RouteTable table;

	private final MvcComponents mvc;

	private final Function<String, SelectiveEmitter> membranes;

	public RouteAdapter(RouteTable table, MvcComponents mvc, Plasma plasma) {
		this.table = table;
		this.mvc = mvc;
		PlasmaParts parts = PlasmaParts.of(plasma);
		this.membranes = parts.selectiveEmitters("Routes")
			.compose((name) -> parts.monitor().participants().named(Participant.Kind.ORGANELLE, name));
	}

	@Override
	public boolean supports(Object handler) {
		return handler instanceof HandlerMethod method && method.getBean() instanceof RouteHandler;
	}

	@Override
	public @Nullable ModelAndView handle(HttpServletRequest request, HttpServletResponse response, Object handler)
			throws Exception {
		MountedRoute route = Objects.requireNonNull(((RouteHandler) ((HandlerMethod) handler).getBean()).route);
		return serve(request, response, handler, route.emitter(), route.maxBodySize());
	}

	private @Nullable ModelAndView serve(HttpServletRequest request, HttpServletResponse response, Object handler,
			SelectiveEmitter sender, long maxBodySize) throws Exception {
		RouteExchange exchange = RouteExchange.takeFrom(request);
		if (exchange == null) {
			exchange = new RouteExchange(new RequestContent(request, maxBodySize, mvc.parts().json()), mvc,
					table.servletPath());
		}
		HttpServletRequest whole = exchange.arrive(request, sender);
		if (whole == request) {
			return mvc.parts().adapter().handle(request, response, handler);
		}
		// A bean that injects the request must find the form that has been read.
		RequestAttributes outer = RequestContextHolder.getRequestAttributes();
		ServletRequestAttributes inner = new ServletRequestAttributes(whole, response);
		RequestContextHolder.setRequestAttributes(inner);
		try {
			return mvc.parts().adapter().handle(whole, response, handler);
		}
		finally {
			RequestContextHolder.setRequestAttributes(outer);
			inner.requestCompleted();
		}
	}

	@Override
	public @Nullable ModelAndView resolveException(HttpServletRequest request, HttpServletResponse response,
			@Nullable Object handler, Exception failure) {
		MountedRoute any = (failure instanceof NoResourceFoundException || failure instanceof NoHandlerFoundException)
				? table.routes().stream().findFirst().orElse(null) : null;
		if (any == null || !(any.emitter().isNamed(PendingResponse.NOT_FOUND, false)
				|| any.emitter().isNamed(RouteExchange.REQUEST, false))) {
			return null;
		}
		try {
			return Objects.requireNonNullElseGet(
					serve(request, response, UNKNOWN, membranes.apply(any.levels().get(0).name()), any.maxBodySize()),
					ModelAndView::new);
		}
		catch (Exception ex) {
			if (Problems.isForSecurity(ex)) {
				ReflectionUtils.rethrowRuntimeException(ex);
			}
			failure.addSuppressed(ex);
			return null;
		}
	}

	/**
	 * Before the adapter for controllers, and before the resolvers that would turn a
	 * missing resource into the default 404.
	 */
	@Override
	public int getOrder() {
		return -1;
	}

}
