package dev.organic.delivery;

import java.util.UUID;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** What a reaction writes under JPA. Its id is assigned, so only a flush inserts it. */
@Entity
class Effect {

	@Id
	UUID id = UUID.randomUUID();

	String what;

}
