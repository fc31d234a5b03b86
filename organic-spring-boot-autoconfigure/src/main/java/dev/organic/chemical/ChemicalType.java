package dev.organic.chemical;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Names the type of a record or bean, which is otherwise its simple class name. A
 * subclass does not inherit the name.
 * <p>
 * In a Spring application the class also stands for schemaless chemicals of this type:
 * they are converted to it. So are the instances of another class with this type, if this
 * one has no field that the other lacks.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface ChemicalType {

	/**
	 * The type, such as {@code order.placed}.
	 * @return text that is not blank
	 */
	String value();

}
