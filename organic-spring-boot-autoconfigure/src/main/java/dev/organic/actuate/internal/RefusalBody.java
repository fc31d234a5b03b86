package dev.organic.actuate.internal;

import java.util.function.Supplier;

import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;

/** The body of a 400. Boot's error page would leave the reason out. */
public record RefusalBody(String error) implements OperationResponseBody {

	static InvalidEndpointRequestException of(String reason) {
		return new InvalidEndpointRequestException(reason, reason);
	}

	/** Refuses a parameter that PostgreSQL would fail on. */
	static String text(String name, String value) {
		if (value.indexOf('\0') >= 0) {
			throw of(name + " holds a NUL character. Remove it.");
		}
		return value;
	}

	static WebEndpointResponse<Object> or(Supplier<Object> operation) {
		try {
			return new WebEndpointResponse<>(operation.get());
		}
		catch (InvalidEndpointRequestException ex) {
			return response(ex);
		}
	}

	static WebEndpointResponse<Object> response(InvalidEndpointRequestException refused) {
		return new WebEndpointResponse<>(new RefusalBody(String.valueOf(refused.getReason())),
				WebEndpointResponse.STATUS_BAD_REQUEST);
	}

}
