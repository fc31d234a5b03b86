package dev.organic.web.internal;

import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import org.springframework.context.MessageSource;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.http.HttpStatusCode;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.validation.BindingResult;
import org.springframework.validation.annotation.ValidationAnnotationUtils;
import org.springframework.validation.method.MethodValidator;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.bind.support.DefaultDataBinderFactory;
import org.springframework.web.bind.support.DefaultSessionAttributeStore;
import org.springframework.web.bind.support.WebBindingInitializer;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.context.request.ServletWebRequest;
import org.springframework.web.method.ControllerAdviceBean;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.method.annotation.HandlerMethodValidator;
import org.springframework.web.method.annotation.ModelFactory;
import org.springframework.web.method.annotation.SessionAttributesHandler;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.HandlerMethodArgumentResolverComposite;
import org.springframework.web.method.support.HandlerMethodReturnValueHandlerComposite;
import org.springframework.web.method.support.InvocableHandlerMethod;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.servlet.mvc.method.annotation.ServletRequestDataBinderFactory;

import dev.organic.plasma.internal.monitor.MethodInfo;

/**
 * A reaction's method as Spring MVC sees a controller's, with the advice that applies to
 * its bean.
 */
final class ReactionHandler extends HandlerMethod {

	private final MethodInfo info;

	private final MvcComponents.Parts mvc;

	private final DefaultDataBinderFactory binders;

	private final List<InvocableHandlerMethod> modelMethods;

	private final @Nullable MethodValidator validator;

	private final List<Argument> arguments;

	/** By the class of what the method has returned. */
	private final Map<Class<?>, AnswerType> answerTypes = new ConcurrentHashMap<>();

	ReactionHandler(MethodInfo info, MvcComponents.Parts mvc, MessageSource messages) {
		super(new InvocableHandlerMethod(info.bean(), info.method(), messages) {
		}, info.bean(), true);
		this.info = info;
		this.mvc = mvc;
		WebBindingInitializer initializer = mvc.adapter().getWebBindingInitializer();
		this.binders = new ServletRequestDataBinderFactory(
				methods(RequestMappingHandlerAdapter.INIT_BINDER_METHODS, (advice) -> true,
						mvc.adapter().getInitBinderArgumentResolvers(), new DefaultDataBinderFactory(initializer)),
				initializer);
		// Advice for all controllers has filled the model before the guards.
		this.modelMethods = methods(RequestMappingHandlerAdapter.MODEL_ATTRIBUTE_METHODS,
				(advice) -> !advice.isApplicableToBeanType(RouteHandler.class), mvc.adapter().getArgumentResolvers(),
				binders);
		this.validator = !shouldValidateArguments() ? null
				: HandlerMethodValidator.from(initializer, null,
						(parameter) -> !mvc.resolvers().supportsParameter(parameter)
								|| parameter.hasParameterAnnotation(ModelAttribute.class),
						(parameter) -> parameter.hasParameterAnnotation(RequestParam.class));
		binders.setMethodValidationApplicable(validator != null);
		this.arguments = info.fromRequest()
			.stream()
			.map((position) -> argument(getMethodParameters()[position]))
			.toList();
	}

	private Argument argument(MethodParameter parameter) {
		parameter.initParameterNameDiscovery(new DefaultParameterNameDiscoverer());
		if (mvc.resolvers().supportsParameter(parameter) || info.input() == null) {
			return (chemical, web, model) -> mvc.resolvers().resolveArgument(parameter, model, web, binders);
		}
		String name = ClassUtils.getShortNameAsProperty(parameter.getParameterType());
		String errors = BindingResult.MODEL_KEY_PREFIX + name;
		ResolvableType type = ResolvableType.forMethodParameter(parameter, info.input());
		RecordBinder binder = new RecordBinder(parameter, type, mvc.json());
		return (chemical, web, model) -> {
			BindingResult bound = binder.bind(chemical, binders.createBinder(web, null, name, type), web);
			// A parameter for the errors takes the last entry.
			model.getModel().remove(errors);
			model.addAttribute(name, bound.getTarget()).addAttribute(errors, bound);
			return bound.getTarget();
		};
	}

	/** Finds the advice's methods of one kind, and then the bean's own. */
	private List<InvocableHandlerMethod> methods(ReflectionUtils.MethodFilter kind,
			Predicate<ControllerAdviceBean> wanted, @Nullable List<HandlerMethodArgumentResolver> resolvers,
			WebDataBinderFactory factory) {
		List<InvocableHandlerMethod> found = new ArrayList<>();
		BiConsumer<Class<?>, Supplier<Object>> search = (type, bean) -> MethodIntrospector.selectMethods(type, kind)
			.forEach((method) -> found.add(new InvocableHandlerMethod(bean.get(), method)));
		mvc.advice()
			.stream()
			.filter(wanted.and((advice) -> advice.isApplicableToBeanType(getBeanType())))
			.forEach((advice) -> search.accept(advice.getBeanType(), advice::resolveBean));
		search.accept(getBeanType(), this::getBean);
		for (InvocableHandlerMethod method : found) {
			method.setHandlerMethodArgumentResolvers(
					new HandlerMethodArgumentResolverComposite().addResolvers(resolvers));
			method.setDataBinderFactory(factory);
		}
		return found;
	}

	void initModel(ServletWebRequest web, ModelAndViewContainer model) throws Exception {
		if (!modelMethods.isEmpty()) {
			new ModelFactory(modelMethods, binders,
					new SessionAttributesHandler(Object.class, new DefaultSessionAttributeStore()))
				.initModel(web, model, this);
		}
	}

	void fill(@Nullable Object[] values, RequestChemical chemical, ServletWebRequest web, ModelAndViewContainer model)
			throws Exception {
		for (int i = 0; i < arguments.size(); i++) {
			values[info.fromRequest().get(i)] = arguments.get(i).resolve(chemical, web, model);
		}
		if (validator != null) {
			validator.applyArgumentValidation(getBean(), getBridgedMethod(), getMethodParameters(), values,
					ValidationAnnotationUtils.determineValidationGroups(getBean(), getBridgedMethod()));
		}
	}

	@Nullable HttpStatusCode status() {
		return getResponseStatus();
	}

	@Nullable String reason() {
		return getResponseStatusReason();
	}

	/**
	 * Handles an answer as the return value of a method marked {@code @ResponseBody}.
	 * @param declared whether the method gave it, so that its return type may tell more
	 */
	void write(Object answer, boolean declared, ModelAndViewContainer model, ServletWebRequest web) throws Exception {
		AnswerType type = declared ? answerTypes.computeIfAbsent(answer.getClass(), (key) -> typeOf(answer, true))
				: typeOf(answer, false);
		model.setRequestHandled(false);
		type.writers.handleReturnValue(answer, type, model, web);
	}

	private AnswerType typeOf(Object answer, boolean declared) {
		ResolvableType type = declared ? ResolvableType.forMethodParameter(getReturnType(), info.answer())
				: ResolvableType.NONE;
		while (type.hasGenerics() && !type.toClass().isInstance(answer)) {
			// It was in a future or an Optional, or a Flux was collected.
			type = (answer instanceof List<?> && type.toClass().getSimpleName().equals("Flux"))
					? ResolvableType.forClassWithGenerics(List.class, type.getGeneric()) : type.getGeneric();
		}
		AnswerType found = new AnswerType(answer.getClass(),
				(type.hasGenerics() || type.isInstance(answer)) ? type.getType() : answer.getClass());
		Objects.requireNonNull(mvc.adapter().getReturnValueHandlers())
			.stream()
			.filter((writer) -> writer.supportsReturnType(found))
			.forEach(found.writers::addHandler);
		return found;
	}

	private interface Argument {

		@Nullable Object resolve(RequestChemical chemical, ServletWebRequest web, ModelAndViewContainer model) throws Exception;

	}

	private final class AnswerType extends AnnotatedMethodParameter {

		private final HandlerMethodReturnValueHandlerComposite writers = new HandlerMethodReturnValueHandlerComposite();

		private final Class<?> actual;

		private final Type generic;

		AnswerType(Class<?> actual, Type generic) {
			super(-1);
			this.actual = actual;
			this.generic = generic;
		}

		@Override
		public Class<?> getParameterType() {
			return actual;
		}

		@Override
		public Type getGenericParameterType() {
			return generic;
		}

		@Override
		public <A extends Annotation> boolean hasMethodAnnotation(Class<A> type) {
			return type == ResponseBody.class || super.hasMethodAnnotation(type);
		}

		@Override
		public AnswerType clone() {
			return new AnswerType(actual, generic);
		}

	}

}
