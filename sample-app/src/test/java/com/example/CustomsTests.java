package com.example;

import java.math.BigDecimal;

import com.example.Examples.Customs;
import com.example.Examples.Duty;
import com.example.Examples.OrderPlaced;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;

import dev.organic.plasma.Plasma;
import dev.organic.test.OrganicTest;
import dev.organic.test.PlasmaRecorder;

import static org.assertj.core.api.Assertions.assertThat;

@OrganicTest(Customs.class)
class CustomsTests {

	@Autowired
	Plasma plasma;

	@Autowired
	PlasmaRecorder recorder;

	@Test
	void largeOrderIsAssessed() {
		assertThat(plasma.emit(new OrderPlaced("A7", "eu", new BigDecimal(200)))).containsExactly(new Duty("A7"));
		assertThat(recorder).emitted("{type: order.placed, total: 200}").didNotEmit("log");
	}

}
