package com.example;

import dev.organic.outbox.Outbox;

record Recovery(Outbox outbox) {

	long afterTheOutage() {
		return outbox.retryAll("billing#charge", "java.net.ConnectException");
	}

}
