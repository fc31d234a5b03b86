package dev.organic.delivery;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.PostUpdate;
import jakarta.persistence.PreUpdate;

/**
 * The one row that emitters contend for. A test may hook into the flush that updates it.
 */
@Entity
class Account {

	@Id
	int id;

	String writer;

	transient Runnable beforeUpdate = () -> {
	};

	transient Runnable afterUpdate = () -> {
	};

	@PreUpdate
	void updating() {
		beforeUpdate.run();
	}

	@PostUpdate
	void updated() {
		afterUpdate.run();
	}

}
