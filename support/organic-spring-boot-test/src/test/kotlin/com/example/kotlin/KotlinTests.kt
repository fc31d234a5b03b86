package com.example.kotlin

import dev.organic.autoconfigure.OrganicAutoConfiguration
import dev.organic.plasma.Plasma
import dev.organic.reaction.Delivery
import dev.organic.reaction.Reaction
import dev.organic.test.AutoConfigureOrganicTest
import dev.organic.test.PlasmaClock
import dev.organic.test.PlasmaRecorder
import kotlinx.coroutines.flow.StateFlow
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking
import org.assertj.core.api.Assertions.assertThat
import org.assertj.core.api.Assertions.assertThatThrownBy
import org.awaitility.Awaitility.await
import org.junit.jupiter.api.BeforeEach
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.Timeout
import org.junit.jupiter.api.extension.ExtendWith
import org.junit.jupiter.params.ParameterizedTest
import org.junit.jupiter.params.provider.EnumSource
import org.springframework.beans.factory.annotation.Autowired
import org.springframework.boot.autoconfigure.AutoConfigurations
import org.springframework.boot.autoconfigure.SpringBootApplication
import org.springframework.boot.test.context.SpringBootTest
import org.springframework.boot.test.context.runner.ApplicationContextRunner
import org.springframework.boot.test.system.CapturedOutput
import org.springframework.boot.test.system.OutputCaptureExtension
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc
import org.springframework.jdbc.core.simple.JdbcClient
import org.springframework.test.web.servlet.assertj.MockMvcTester
import org.springframework.transaction.support.TransactionTemplate
import java.io.File
import java.io.IOException
import java.time.Duration

@SpringBootApplication
class Restaurant

@SpringBootTest(
    properties = [
        "spring.config.name=none",
        "organic.cell.strict=true",
        "organic.dna.membrane.Server.source=dev.organic.web.HttpMembrane",
        "organic.dna.membrane.Server.routes.special.path=/special/{dish}",
        "organic.dna.membrane.Server.routes.special.emit=special",
    ],
)
@AutoConfigureOrganicTest
@AutoConfigureMockMvc
@Timeout(20)
class KotlinTests(
    @param:Autowired val plasma: Plasma,
    @param:Autowired val kitchen: Kitchen,
    @param:Autowired val canteen: Canteen,
    @param:Autowired val jdbc: JdbcClient,
    @param:Autowired val transaction: TransactionTemplate,
    @param:Autowired val clock: PlasmaClock,
    @param:Autowired val recorder: PlasmaRecorder,
) {
    @BeforeEach
    fun clear() {
        jdbc.sql("drop table if exists cooked; create table cooked (id varchar(20))").update()
        kitchen.tried.clear()
        canteen.tried.clear()
    }

    private fun cooked() = jdbc.sql("select id from cooked").query(String::class.java).list()

    private fun order(meal: Meal) {
        transaction.executeWithoutResult { plasma.emit(meal) }
        clock.advance(Duration.ofSeconds(1))
    }

    @ParameterizedTest
    @EnumSource(Delivery::class)
    fun `a data class reaches a suspend function whole`(delivery: Delivery) {
        val plain = Meal(TableId("t1"), delivery, listOf("pie", "tea"), "plain", isUrgent = true)
        val advised = Meal(TableId("t2"), delivery, note = "advised")
        order(plain)
        order(advised)
        assertThat(kitchen.tried).containsExactly(plain)
        assertThat(canteen.tried).containsExactly(advised)
        assertThat(cooked()).containsExactly("t1", "t2")
    }

    @Test
    fun `an inline failure reaches the emitter and undoes what was written after a suspension`() {
        assertThatThrownBy { order(Meal(TableId("t1"), Delivery.INLINE, note = "plain", failures = 1)) }
            .hasRootCauseInstanceOf(IOException::class.java)
        assertThatThrownBy { plasma.emit(Meal(TableId("t2"), Delivery.INLINE, note = "advised", failures = 1)) }
            .hasRootCauseInstanceOf(IOException::class.java)
        assertThat(kitchen.tried + canteen.tried).hasSize(2)
        assertThat(cooked()).isEmpty()
    }

    @ParameterizedTest
    @EnumSource(Delivery::class, names = ["AFTER_COMMIT", "ASYNC"])
    fun `a deferred failure is noticed and rolled back`(delivery: Delivery) {
        order(Meal(TableId("t1"), delivery, note = "advised", failures = 1))
        assertThat(recorder).emitted("plasma/reactionFailed")
        assertThat(canteen.tried).hasSize(1)
        assertThat(cooked()).isEmpty()
    }

    @Test
    fun `a durable function is retried and writes once`() {
        order(Meal(TableId("t1"), Delivery.DURABLE, note = "plain", failures = 2))
        order(Meal(TableId("t2"), Delivery.DURABLE, note = "advised", failures = 2))
        assertThat(kitchen.tried + canteen.tried).hasSize(6)
        assertThat(cooked()).containsExactly("t1", "t2")
    }

    @Test
    fun `a pattern knows a property by its name in Kotlin`() {
        val urgent = Meal(TableId("t7"), Delivery.INLINE, isUrgent = true)
        assertThat(plasma.emit(urgent)).containsExactly("Hurry to t7")
        assertThat(plasma.emit(urgent.copy(isUrgent = false))).isEmpty()
        assertThat(plasma.emit(urgent.copy(table = TableId("t8")))).isEmpty()
    }

    @Test
    fun `a result is an answer, and unit is none`() {
        assertThat(plasma.emit(mapOf("type" to "special", "dish" to "pie"))).containsExactly(Wish("PIE"))
        assertThat(plasma.emit("board").single()).isInstanceOf(StateFlow::class.java)
        assertThat(plasma.emit("bell")).isEmpty()
    }

    @Test
    fun `a flow that no emitter gets is collected`() {
        plasma.emit("stocktake")
        clock.advance(Duration.ZERO)
        assertThat(kitchen.seen).contains("counted salt")
    }

    @Test
    fun `the emitter's other coroutines do not run in a suspended reaction's transaction`() {
        runBlocking {
            launch { runCatching { plasma.emit(Meal(TableId("burnt"), Delivery.INLINE, note = "advised", failures = 1)) } }
            launch { plasma.emit(Meal(TableId("good"), Delivery.INLINE, note = "advised")) }
        }
        assertThat(cooked()).containsExactly("good")
    }

    class Mistaken {
        @Reaction
        fun seat(table: TableId) = println(table)
    }

    @Test
    fun `a value class as a parameter is reported`() {
        ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(OrganicAutoConfiguration::class.java))
            .withBean(Mistaken::class.java)
            .withPropertyValues("organic.cell.strict=true")
            .run { assertThat(it.startupFailure).hasMessageContaining("value class") }
    }

    @Test
    @ExtendWith(OutputCaptureExtension::class)
    fun `the manual's example runs`(output: CapturedOutput) {
        val example = File("../../docs/kotlin.md").readText().substringAfter("```kotlin").substringBefore("```")
        assertThat(File("src/test/kotlin/com/example/kotlin/Waiter.kt").readText()).contains(example)
        plasma.emit(Ordered(4))
        plasma.emit(Ordered(5, isUrgent = true))
        clock.advance(Duration.ZERO)
        assertThat(output.out).contains("Hurry to table 5").doesNotContain("Hurry to table 4")
    }

    @Test
    fun `a join is keyed by a value class`() {
        order(Meal(TableId("t3"), Delivery.INLINE, note = "billed"))
        plasma.emit(Paid(TableId("t4")))
        plasma.emit(Paid(TableId("t3")))
        clock.advance(Duration.ZERO)
        assertThat(kitchen.seen.filter { it.startsWith("settled") }).containsExactly("settled t3 t3")
    }

    @Test
    fun `a timeout cancels the coroutine`() {
        plasma.emit("forever")
        assertThat(recorder).eventually().emitted("plasma/reactionFailed")
        await().until { "cancelled" in kitchen.seen }
    }

    @Test
    fun `a route is answered by a suspend function`(
        @Autowired mvc: MockMvcTester,
    ) {
        assertThat(
            mvc
                .get()
                .uri("/special/pie")
                .exchange()
                .response.contentAsString,
        ).isEqualTo("""{"dish":"PIE"}""")
    }
}
