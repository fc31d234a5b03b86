package ${package};

import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;

import dev.organic.plasma.Plasma;
import dev.organic.test.OrganicTest;
import dev.organic.test.PlasmaRecorder;

import static org.assertj.core.api.Assertions.assertThat;

@OrganicTest(Greeter.class)
class GreeterTests {

	@Autowired
	Plasma plasma;

	@Autowired
	PlasmaRecorder recorder;

	@Test
	void greetsAndRemembers() {
		assertThat(plasma.emit(new Greeter.Greet("world"))).containsExactly("Hello, world!");
		assertThat(recorder).eventually().emitted("{type: visitor.last, name: world}");
	}

}
