<?xml version="1.0" encoding="UTF-8"?>
<!-- Organic for Spring Boot: include this in a Liquibase changelog to create and upgrade the library's tables. -->
<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog"
	xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
	xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">

	<changeSet id="organic-postgresql" author="organic" dbms="postgresql" runOnChange="true">
		<sqlFile path="postgresql/current/R__organic.sql" relativeToChangelogFile="true" encoding="UTF-8" stripComments="true"/>
	</changeSet>

	<changeSet id="organic-mysql" author="organic" dbms="mysql,mariadb" runOnChange="true">
		<sqlFile path="mysql/current/R__organic.sql" relativeToChangelogFile="true" encoding="UTF-8" stripComments="true"/>
	</changeSet>

	<changeSet id="organic-h2" author="organic" dbms="h2" runOnChange="true">
		<sqlFile path="h2/current/R__organic.sql" relativeToChangelogFile="true" encoding="UTF-8" stripComments="true"/>
	</changeSet>

</databaseChangeLog>
