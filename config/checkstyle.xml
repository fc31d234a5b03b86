<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
		"https://checkstyle.org/dtds/configuration_1_3.dtd">
<!-- Layout is spring-javaformat's job. These rules cover what a formatter cannot see. -->
<module name="Checker">
	<module name="NewlineAtEndOfFile"/>
	<module name="FileLength">
		<property name="max" value="600"/>
	</module>
	<module name="TreeWalker">
		<module name="AvoidStarImport"/>
		<module name="RedundantImport"/>
		<module name="UnusedImports"/>
		<module name="ImportOrder">
			<property name="groups" value="java,/^javax?\./,*,org.springframework,dev.organic"/>
			<property name="separated" value="true"/>
			<property name="option" value="bottom"/>
			<property name="sortStaticImportsAlphabetically" value="true"/>
		</module>
		<module name="NeedBraces"/>
		<module name="EmptyCatchBlock"/>
		<module name="EmptyStatement"/>
		<module name="EqualsHashCode"/>
		<module name="FallThrough"/>
		<module name="ModifierOrder"/>
		<module name="MultipleVariableDeclarations"/>
		<module name="OneStatementPerLine"/>
		<module name="OneTopLevelClass"/>
		<module name="SimplifyBooleanExpression"/>
		<module name="SimplifyBooleanReturn"/>
		<module name="StringLiteralEquality"/>
		<module name="UpperEll"/>
		<module name="MethodLength">
			<property name="max" value="70"/>
		</module>
		<module name="MemberName"/>
		<module name="MethodName"/>
		<module name="TypeName">
			<property name="format" value="^(?!.*(Manager|Helper|Utils|Impl)$)[A-Z][a-zA-Z0-9]*$"/>
		</module>
		<module name="TodoComment">
			<property name="format" value="TO[D]O|FIX[M]E"/>
		</module>
		<module name="RegexpSinglelineJava">
			<property name="format" value="Thread\.sleep\("/>
			<property name="message" value="Wait on a condition, not on a sleep."/>
		</module>
	</module>
</module>
