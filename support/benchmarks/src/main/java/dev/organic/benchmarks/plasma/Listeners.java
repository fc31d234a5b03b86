package dev.organic.benchmarks.plasma;

import java.util.List;
import java.util.function.Consumer;

import com.google.common.eventbus.AllowConcurrentEvents;
import net.engio.mbassy.listener.Handler;
import net.engio.mbassy.listener.Listener;
import net.engio.mbassy.listener.References;

import org.springframework.context.event.EventListener;

import dev.organic.reaction.Reaction;

/** The same methods, marked for every bus, so that each does the same work. */
public final class Listeners {

	private Listeners() {
	}

	/** The floor: a loop over method references, with no look-up at all. */
	static Consumer<Tick> withoutABus(int count) {
		Ten ten = new Ten();
		List<Consumer<Tick>> methods = List
			.<Consumer<Tick>>of(ten::on0, ten::on1, ten::on2, ten::on3, ten::on4, ten::on5, ten::on6, ten::on7,
					ten::on8, ten::on9)
			.subList(0, count);
		return (tick) -> {
			for (int i = 0; i < count; i++) {
				methods.get(i).accept(tick);
			}
		};
	}

	/** Does nothing but count. */
	@Listener(references = References.Strong)
	public static class One {

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on(Tick tick) {
			tick.count();
		}

	}

	/**
	 * Ten different methods, so that no bus gains from calling one target again and
	 * again.
	 */
	@Listener(references = References.Strong)
	public static class Ten {

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on0(Tick tick) {
			tick.count();
		}

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on1(Tick tick) {
			tick.count();
		}

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on2(Tick tick) {
			tick.count();
		}

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on3(Tick tick) {
			tick.count();
		}

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on4(Tick tick) {
			tick.count();
		}

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on5(Tick tick) {
			tick.count();
		}

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on6(Tick tick) {
			tick.count();
		}

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on7(Tick tick) {
			tick.count();
		}

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on8(Tick tick) {
			tick.count();
		}

		@Reaction
		@EventListener
		@com.google.common.eventbus.Subscribe
		@AllowConcurrentEvents
		@org.greenrobot.eventbus.Subscribe
		@Handler
		public void on9(Tick tick) {
			tick.count();
		}

	}

}
