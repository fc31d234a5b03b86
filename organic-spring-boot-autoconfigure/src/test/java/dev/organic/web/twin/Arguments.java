package dev.organic.web.twin;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.security.Principal;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TimeZone;
import java.util.UUID;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonView;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.propertyeditors.StringTrimmerEditor;
import org.springframework.format.annotation.DateTimeFormat;
import org.springframework.http.HttpEntity;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.ui.Model;
import org.springframework.util.FileCopyUtils;
import org.springframework.util.MultiValueMap;
import org.springframework.validation.BindingResult;
import org.springframework.validation.Errors;
import org.springframework.validation.FieldError;
import org.springframework.web.bind.WebDataBinder;
import org.springframework.web.bind.annotation.BindParam;
import org.springframework.web.bind.annotation.CookieValue;
import org.springframework.web.bind.annotation.InitBinder;
import org.springframework.web.bind.annotation.MatrixVariable;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RequestPart;
import org.springframework.web.bind.annotation.SessionAttribute;
import org.springframework.web.context.request.WebRequest;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.util.UriComponentsBuilder;

import dev.organic.reaction.Reaction;

/** Methods with each kind of argument. Each serves a route and a controller alike. */
class Arguments {

	@Autowired
	HttpServletRequest injected;

	@InitBinder("trimmed")
	void trim(WebDataBinder binder) {
		binder.registerCustomEditor(String.class, new StringTrimmerEditor(true));
	}

	@InitBinder("account")
	void restrict(WebDataBinder binder) {
		binder.setAllowedFields("name");
	}

	@ModelAttribute("shop")
	String shop() {
		return "ferns";
	}

	@Reaction("param")
	Object param(@RequestParam int n, @RequestParam(defaultValue = "none") String word,
			@RequestParam Optional<Size> size) {
		return List.of(n, word, size.toString());
	}

	@Reaction("params")
	Object params(@RequestParam MultiValueMap<String, String> all) {
		return all;
	}

	@Reaction("paramMap")
	Object paramMap(@RequestParam Map<String, String> all) {
		return all;
	}

	@Reaction("paramText")
	Object paramText(@RequestParam String item) {
		return List.of(item);
	}

	@Reaction("paramList")
	Object paramList(@RequestParam List<Long> ids, @RequestParam(required = false) Sku sku) {
		return List.of(ids, String.valueOf(sku));
	}

	@Reaction("constrained")
	Object constrained(@RequestParam @Min(1) int n) {
		return n;
	}

	@Reaction("variable")
	Object variable(@PathVariable long id, @PathVariable Map<String, String> all) {
		return List.of(id, all);
	}

	@Reaction("matrix")
	Object matrix(@MatrixVariable int q) {
		return q;
	}

	@Reaction("header")
	Object header(@RequestHeader("X-Count") int count, @RequestHeader HttpHeaders all) {
		return List.of(count, all.get("x-count"));
	}

	@Reaction("cookie")
	Object cookie(@CookieValue String basket) {
		return List.of(basket);
	}

	@Reaction("attribute")
	Object attribute(@RequestAttribute String tenant, @SessionAttribute(required = false) String visit) {
		return List.of(tenant, String.valueOf(visit));
	}

	@Reaction("principal")
	Object principal(Principal user) {
		return List.of((user != null) ? user.getName() : "nobody");
	}

	@Reaction("user")
	Object user(@AuthenticationPrincipal(expression = "username") String name, Page page) {
		return List.of(name, page);
	}

	@Reaction("custom")
	Object custom(Tenant tenant) {
		return tenant;
	}

	@Reaction("customBeside")
	Object customBeside(Page page, Tenant tenant) {
		return List.of(page, tenant);
	}

	@Reaction("locale")
	Object locale(Locale locale, TimeZone zone, ZoneId id, HttpMethod method) {
		return List.of(locale, zone.getID(), id, method.name());
	}

	@Reaction("servlet")
	Object servlet(HttpServletRequest request, WebRequest web) {
		return Arrays.asList(request.getMethod(), request.getParameter("a"), web.getParameter("a"),
				injected.getParameter("a"));
	}

	@Reaction("uri")
	Object uri(UriComponentsBuilder builder) {
		return List.of(builder.path("/x").toUriString());
	}

	@Reaction("stream")
	Object stream(InputStream body) throws IOException {
		return body.readAllBytes().length;
	}

	@Reaction("reader")
	Object reader(Reader body) throws IOException {
		return List.of(FileCopyUtils.copyToString(body));
	}

	@Reaction("body")
	Object body(@Valid @RequestBody Payment payment) {
		return payment;
	}

	@Reaction("bodyText")
	Object bodyText(@RequestBody(required = false) String text) {
		return Collections.singletonList(text);
	}

	@Reaction("bodyList")
	Object bodyList(@RequestBody List<@Valid Payment> payments) {
		return payments.stream().mapToInt(Payment::amount).sum();
	}

	@Reaction("bodyMap")
	Object bodyMap(@RequestBody Map<String, Object> any) {
		return any;
	}

	@Reaction("bodyErrors")
	Object bodyErrors(@Valid @RequestBody Payment payment, BindingResult errors) {
		return errors.getFieldErrors().stream().map(FieldError::getField).toList();
	}

	@Reaction("entity")
	Object entity(HttpEntity<Payment> entity) {
		return List.of(entity.getBody(), entity.getHeaders().getContentType().getSubtype());
	}

	@Reaction("part")
	Object part(@RequestPart Meta meta, @RequestPart MultipartFile file) {
		return List.of(meta, file.getSize());
	}

	@Reaction("file")
	Object file(MultipartFile file) {
		return List.of(file.getOriginalFilename());
	}

	@Reaction("upload")
	Object upload(Upload upload) {
		return List.of(upload.title(), upload.file().getSize());
	}

	@Reaction("model")
	Object model(Model model, @ModelAttribute("shop") String shop) {
		return List.of(model.getAttribute("everywhere"), shop);
	}

	@Reaction("marked")
	Object marked(@ModelAttribute Account account) {
		return account;
	}

	@Reaction("bean")
	Object bean(Account account) {
		return account;
	}

	@Reaction("page")
	Object page(@Valid Page page) {
		return page;
	}

	@Reaction("pageErrors")
	Object pageErrors(@Valid Page page, Errors errors) {
		return errors.getFieldErrors().stream().map(FieldError::getField).toList();
	}

	@Reaction("search")
	Object search(Search search) {
		return List.of(search.toString());
	}

	@Reaction("annotatedSearch")
	Object annotatedSearch(AnnotatedSearch search) {
		return List.of(search.toString());
	}

	@Reaction("basket")
	Object basket(Basket basket) {
		return basket;
	}

	@Reaction("box")
	Object box(Box box) {
		return box;
	}

	@Reaction("trimmed")
	Object trimmed(Trimmed trimmed) {
		return trimmed;
	}

	@Reaction("renamed")
	Object renamed(Renamed renamed) {
		return renamed;
	}

	/** A controller needs an annotation for what a route takes without one. */
	@Reaction("json")
	@TwinOf("body")
	Object json(Payment payment) {
		return payment;
	}

	@Reaction("jsonView")
	@TwinOf("markedView")
	Object jsonView(@JsonView(Answers.Open.class) Answers.User user) {
		return List.of(user.toString());
	}

	@Reaction("markedView")
	Object markedView(@JsonView(Answers.Open.class) @RequestBody Answers.User user) {
		return List.of(user.toString());
	}

	@Reaction("jsonPart")
	@TwinOf("part")
	Object jsonPart(Described upload) {
		return List.of(upload.meta(), upload.file().getSize());
	}

	@Reaction("bareText")
	Object bareText(String item) {
		return List.of(item);
	}

	@Retention(RetentionPolicy.RUNTIME)
	@interface TwinOf {

		String value();

	}

	enum Size {

		SMALL, LARGE

	}

	record Sku(String shelf, int slot) {
	}

	record Tenant(String name) {
	}

	record Payment(@Min(1) int amount, String paidBy) {
	}

	record Page(@Min(1) int id, String item) {
	}

	record Search(OffsetDateTime at, Size size, List<Integer> ids,
			@DateTimeFormat(pattern = "dd.MM.yyyy") LocalDate day, LocalDate from, Sku sku, Optional<Integer> limit,
			UUID key) {
	}

	/** Its annotation makes Jackson build it. */
	@JsonInclude(JsonInclude.Include.NON_NULL)
	record AnnotatedSearch(OffsetDateTime at, Size size, List<Integer> ids,
			@DateTimeFormat(pattern = "dd.MM.yyyy") LocalDate day, LocalDate from, Sku sku, Optional<Integer> limit,
			UUID key, List<Line> items) {
	}

	record Line(String item, Integer count) {
	}

	record Basket(List<Line> items, Line first, Map<String, Integer> extras, String[] tags) {
	}

	record Box(boolean gift, Boolean wrap) {
	}

	record Trimmed(String name) {
	}

	record Renamed(@BindParam("first-name") String first, @BindParam("X-Count") Integer count) {
	}

	record Upload(String title, MultipartFile file) {
	}

	record Meta(int amount) {
	}

	record Described(Meta meta, MultipartFile file) {
	}

	public static class Account {

		private String name;

		private boolean admin;

		public String getName() {
			return name;
		}

		public void setName(String name) {
			this.name = name;
		}

		public boolean isAdmin() {
			return admin;
		}

		public void setAdmin(boolean admin) {
			this.admin = admin;
		}

	}

}
