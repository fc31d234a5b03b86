package dev.organic.test;

import org.springframework.context.ApplicationContext;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.support.AbstractTestExecutionListener;

import dev.organic.gene.internal.Genome;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.time.CellTime;

/**
 * Undoes what a test did to the plasma, in every application that has a
 * {@link PlasmaRecorder}.
 */
final class Isolation extends AbstractTestExecutionListener {

	private static final String REWIND = Isolation.class.getName();

	/**
	 * Outside a test's transaction, so that the store is put back after any rollback, and
	 * for good.
	 */
	@Override
	public int getOrder() {
		return 3500;
	}

	@Override
	public void beforeTestMethod(TestContext test) {
		if (!TestContextAnnotationUtils.hasAnnotation(test.getTestClass(), AutoConfigureOrganicTest.class)) {
			return;
		}
		ApplicationContext context = test.getApplicationContext();
		Runnable plasma = PlasmaParts.of(context.getBean(Plasma.class)).state().checkpoint();
		Runnable genes = context.getBeanProvider(Genome.class)
			.stream()
			.map(Genome::checkpoint)
			.findFirst()
			.orElse(() -> {
			});
		Runnable time = context.getBean(CellTime.class).checkpoint();
		context.getBean(PlasmaRecorder.class).clear();
		test.setAttribute(REWIND, (Runnable) () -> {
			time.run();
			genes.run();
			plasma.run();
		});
	}

	@Override
	public void afterTestMethod(TestContext test) {
		if (test.removeAttribute(REWIND) instanceof Runnable rewind && test.hasApplicationContext()) {
			rewind.run();
		}
	}

}
