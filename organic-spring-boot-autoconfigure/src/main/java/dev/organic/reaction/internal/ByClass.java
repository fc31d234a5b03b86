package dev.organic.reaction.internal;

/** Which application events reach the reactions that take their class. */
public enum ByClass {

	/** None, unless organic.spring-events.in lists it. */
	NONE,

	/** Those that extend ApplicationEvent, such as Spring Boot's own. */
	APPLICATION_EVENTS,

	/** Every event. What a reaction returns for one is published in turn. */
	ALL

}
