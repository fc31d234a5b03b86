package dev.organic.cell.internal;

import java.util.Optional;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.Placements;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.monitor.Participants;

/** The cell of a parent context. */
public record ParentCell(ListableBeanFactory beans) {

	/** Returns the one above a context, if there is one. */
	static Optional<ParentCell> above(ConfigurableListableBeanFactory child) {
		return (child.getParentBeanFactory() instanceof ListableBeanFactory parent
				&& parent.getBeanProvider(OrganelleRoster.class).getIfAvailable() != null)
						? Optional.of(new ParentCell(parent)) : Optional.empty();
	}

	/** Returns the one whose plasma a context uses, if it has none of its own. */
	public static Optional<ParentCell> sharedBy(ConfigurableListableBeanFactory child) {
		return above(child).filter((parent) -> child.getBeanNamesForType(Plasma.class, true, false).length == 0);
	}

	/** Whether an entry is for one of its organelles. */
	boolean has(Placement entry) {
		return participants().organelleNames().stream().anyMatch(entry::resembles);
	}

	/**
	 * Whether it has built the same entry. A membrane belongs to a context's own server,
	 * so each builds its own.
	 */
	boolean runs(Placement entry) {
		return entry.branch().equals("plasma") && entry.source() != null && has(entry)
				&& beans.getBean(Placements.class)
					.entries()
					.stream()
					.anyMatch((own) -> own.key().equals(entry.key()) && own.dna().equals(entry.dna()));
	}

	Participants participants() {
		return PlasmaParts.of(beans.getBean(Plasma.class)).monitor().participants();
	}
}
