package dev.organic.web.internal;

import java.lang.reflect.Method;
import java.util.Objects;

import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.ui.ModelMap;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.context.request.ServletWebRequest;
import org.springframework.web.servlet.ModelAndView;

/**
 * What Spring MVC takes for a route's controller. It is hashed for each request, so it is
 * no record.
 */
final class RouteHandler {

	static final Method SERVE = Objects.requireNonNull(ReflectionUtils.findMethod(RouteHandler.class, "serve",
			ServletWebRequest.class, ModelMap.class, HttpServletResponse.class));

	/** Null for a path that nothing serves. */
	final @Nullable MountedRoute route;

	RouteHandler(@Nullable MountedRoute route) {
		this.route = route;
	}

	/** Taking the response tells Spring MVC that no view is left if there is none. */
	@Nullable ModelAndView serve(ServletWebRequest web, ModelMap model, HttpServletResponse response) throws Exception {
		return Objects.requireNonNull(RouteExchange.takeFrom(web.getRequest())).serve(route, web, model);
	}

}
