package dev.organic.web.internal;

import java.util.List;
import java.util.Objects;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.validation.Validator;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.handler.HandlerExceptionResolverComposite;
import org.springframework.web.servlet.mvc.method.annotation.ExceptionHandlerExceptionResolver;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;

import dev.organic.delivery.internal.json.ChemicalJson;

/**
 * The parts of Spring MVC that the membrane uses. Each is looked up on first use, since
 * they all come after the routes.
 */
public final class MvcComponents {

	private final SingletonSupplier<List<HttpMessageConverter<?>>> converters;

	private final SingletonSupplier<List<HandlerExceptionResolver>> advice;

	private final SingletonSupplier<RequestBinder> binder;

	public MvcComponents(BeanFactory beans, ChemicalJson json) {
		this.converters = SingletonSupplier
			.of(() -> beans.getBean("requestMappingHandlerAdapter", RequestMappingHandlerAdapter.class)
				.getMessageConverters());
		this.advice = SingletonSupplier
			.of(() -> (beans.getBean("handlerExceptionResolver") instanceof HandlerExceptionResolverComposite all)
					? all.getExceptionResolvers()
						.stream()
						.filter(ExceptionHandlerExceptionResolver.class::isInstance)
						.toList()
					: List.of());
		this.binder = SingletonSupplier
			.of(() -> new RequestBinder(json.mapper(), beans.getBean("mvcValidator", Validator.class)));
	}

	List<HttpMessageConverter<?>> converters() {
		return converters.obtain();
	}

	RequestBinder binder() {
		return binder.obtain();
	}

	/**
	 * Lets the application's {@code @ExceptionHandler} methods answer. Returns null if
	 * none does.
	 */
	@Nullable ModelAndView advise(HttpServletRequest request, HttpServletResponse response, Exception failure) {
		return advice.obtain()
			.stream()
			.map((resolver) -> resolver.resolveException(request, response, null, failure))
			.filter(Objects::nonNull)
			.findFirst()
			.orElse(null);
	}

}
