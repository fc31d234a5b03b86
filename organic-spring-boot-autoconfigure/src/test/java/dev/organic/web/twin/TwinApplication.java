package dev.organic.web.twin;

import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.text.ParseException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.MethodParameter;
import org.springframework.core.convert.converter.Converter;
import org.springframework.http.HttpInputMessage;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.http.server.ServerHttpRequest;
import org.springframework.http.server.ServerHttpResponse;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.firewall.HttpFirewall;
import org.springframework.security.web.firewall.StrictHttpFirewall;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestBodyAdviceAdapter;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyAdvice;

import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

/**
 * Serves each method of {@link Arguments} and {@link Answers} as a route under
 * {@code /r}, and as a controller under {@code /c}.
 */
class TwinApplication implements WebMvcConfigurer {

	static ConfigurableApplicationContext start(Path folder, String settings) {
		StringBuilder yaml = new StringBuilder(settings + """
				test.security: true
				spring.mvc.problemdetails.enabled: true
				spring.security.user: { name: ann, password: pw }
				organic.dna.membrane.Server:
				  source: dev.organic.web.HttpMembrane
				  routes:
				""");
		methods().forEach((method) -> yaml.append("""
				    NAME: { path: /r/NAME, emit: TYPE }
				    NAMEById: { path: "/r/NAME/{id}", emit: TYPE }
				""".replace("NAME", method.getName())
			.replace("TYPE", method.getAnnotation(Reaction.class).value()[0])));
		ConfigurableApplicationContext context = Cells.serve(folder, yaml.toString(), TwinApplication.class,
				Arguments.class, Answers.class, Advice.class, SkuConverter.class);
		RequestMappingHandlerMapping mapping = context.getBean("requestMappingHandlerMapping",
				RequestMappingHandlerMapping.class);
		Object arguments = new ArgumentsController();
		context.getAutowireCapableBeanFactory().autowireBean(arguments);
		methods().forEach((method) -> {
			Arguments.TwinOf other = method.getAnnotation(Arguments.TwinOf.class);
			Method twin = (other == null) ? method
					: methods().filter((each) -> each.getName().equals(other.value())).findFirst().orElseThrow();
			mapping.registerMapping(
					RequestMappingInfo.paths("/c/" + method.getName(), "/c/" + method.getName() + "/{id}")
						.methods(RequestMethod.GET, RequestMethod.POST, RequestMethod.PUT, RequestMethod.PATCH,
								RequestMethod.DELETE)
						.options(mapping.getBuilderConfiguration())
						.build(),
					(twin.getDeclaringClass() == Arguments.class) ? arguments : new AnswersController(), twin);
		});
		return context;
	}

	static Stream<Method> methods() {
		return Stream.of(Arguments.class, Answers.class)
			.flatMap((type) -> Arrays.stream(type.getDeclaredMethods()))
			.filter((method) -> method.isAnnotationPresent(Reaction.class));
	}

	@Bean
	SecurityFilterChain chain(HttpSecurity http) {
		// Its headers are written by whichever thread commits the response.
		return http.authorizeHttpRequests((requests) -> requests.anyRequest().permitAll())
			.csrf(AbstractHttpConfigurer::disable)
			.headers(AbstractHttpConfigurer::disable)
			.httpBasic(Customizer.withDefaults())
			.build();
	}

	@Bean
	HttpFirewall withMatrixVariables() {
		StrictHttpFirewall firewall = new StrictHttpFirewall();
		firewall.setAllowSemicolon(true);
		return firewall;
	}

	@Override
	public void addInterceptors(InterceptorRegistry registry) {
		registry.addInterceptor(new HandlerInterceptor() {

			@Override
			public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
				if (handler instanceof HandlerMethod) {
					request.setAttribute("tenant", "north");
				}
				return true;
			}

		});
	}

	@Override
	public void addArgumentResolvers(List<HandlerMethodArgumentResolver> resolvers) {
		resolvers.add(new HandlerMethodArgumentResolver() {

			@Override
			public boolean supportsParameter(MethodParameter parameter) {
				return parameter.getParameterType() == Arguments.Tenant.class;
			}

			@Override
			public Object resolveArgument(MethodParameter parameter, ModelAndViewContainer model,
					NativeWebRequest request, WebDataBinderFactory binders) {
				return new Arguments.Tenant("resolved");
			}

		});
	}

	@ResponseBody
	static class ArgumentsController extends Arguments {

	}

	@ResponseBody
	static class AnswersController extends Answers {

	}

	static class SkuConverter implements Converter<String, Arguments.Sku> {

		@Override
		public Arguments.Sku convert(String text) {
			return new Arguments.Sku(text.substring(0, 1), Integer.parseInt(text.substring(1)));
		}

	}

	@RestControllerAdvice
	static class Advice extends RequestBodyAdviceAdapter implements ResponseBodyAdvice<Object> {

		@ModelAttribute("everywhere")
		String everywhere() {
			return "here";
		}

		@ExceptionHandler
		ResponseEntity<List<String>> on(ParseException failure) {
			return ResponseEntity.status(422).body(List.of("advice"));
		}

		@Override
		public boolean supports(MethodParameter parameter, Type type,
				Class<? extends HttpMessageConverter<?>> converter) {
			return type == Arguments.Payment.class;
		}

		@Override
		public Object afterBodyRead(Object body, HttpInputMessage message, MethodParameter parameter, Type type,
				Class<? extends HttpMessageConverter<?>> converter) {
			Arguments.Payment payment = (Arguments.Payment) body;
			return (payment == null) ? null : new Arguments.Payment(payment.amount(), "advised " + payment.paidBy());
		}

		@Override
		public boolean supports(MethodParameter returned, Class<? extends HttpMessageConverter<?>> converter) {
			return returned.getMethod().getName().equals("advised");
		}

		@Override
		public Object beforeBodyWrite(Object body, MethodParameter returned, MediaType type,
				Class<? extends HttpMessageConverter<?>> converter, ServerHttpRequest request,
				ServerHttpResponse response) {
			response.getHeaders().add("X-Advised", "yes");
			return Map.of("data", body);
		}

	}

}
