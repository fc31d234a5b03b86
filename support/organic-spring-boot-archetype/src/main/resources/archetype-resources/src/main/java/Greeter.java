package ${package};

import dev.organic.cell.Organelle;
import dev.organic.chemical.ChemicalType;
import dev.organic.dna.FromDna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

@Organelle(emits = "greeted")
class Greeter {

	private final Plasma plasma;

	private final Settings settings;

	Greeter(Plasma plasma, Settings settings) {
		this.plasma = plasma;
		this.settings = settings;
	}

	@Reaction
	String greet(Greet request) {
		plasma.emit(new Greeted(request.name()));
		return settings.greeting() + ", " + request.name() + "!";
	}

	@Reaction(delivery = Delivery.ASYNC)
	void remember(Greeted visitor) {
		plasma.storeAndOverride(new LastVisitor(visitor.name()));
	}

	@FromDna
	record Settings(String greeting) {
	}

	@ChemicalType("greet")
	record Greet(String name) {
	}

	@ChemicalType("greeted")
	record Greeted(String name) {
	}

	@ChemicalType("visitor.last")
	record LastVisitor(String name) {
	}

}
