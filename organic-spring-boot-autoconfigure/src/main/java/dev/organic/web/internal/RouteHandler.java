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
 * What Spring MVC takes for a route's controller.
 *
 * @param route null for a path that nothing serves
 */
record RouteHandler(@Nullable MountedRoute route) {

	static final Method SERVE = Objects.requireNonNull(ReflectionUtils.findMethod(RouteHandler.class, "serve",
			ServletWebRequest.class, ModelMap.class, HttpServletResponse.class));

	/** Taking the response tells Spring MVC that no view is left if there is none. */
	@Nullable ModelAndView serve(ServletWebRequest web, ModelMap model, HttpServletResponse response) throws Exception {
		return Objects.requireNonNull(RouteExchange.takeFrom(web.getRequest())).serve(route, web, model);
	}

}
