package com.example.kotlin

import dev.organic.plasma.Plasma
import dev.organic.reaction.Delivery
import dev.organic.test.AutoConfigureOrganicTest
import dev.organic.test.PlasmaClock
import dev.organic.test.PlasmaRecorder
import org.assertj.core.api.Assertions.assertThat
import org.assertj.core.api.Assertions.assertThatThrownBy
import org.awaitility.Awaitility.await
import org.junit.jupiter.api.BeforeEach
import org.junit.jupiter.api.Test
import org.junit.jupiter.params.ParameterizedTest
import org.junit.jupiter.params.provider.EnumSource
import org.springframework.beans.factory.annotation.Autowired
import org.springframework.boot.autoconfigure.SpringBootApplication
import org.springframework.boot.test.context.SpringBootTest
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc
import org.springframework.jdbc.core.simple.JdbcClient
import org.springframework.test.web.servlet.assertj.MockMvcTester
import org.springframework.transaction.support.TransactionTemplate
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
    fun `a result is an answer, a flow is a list and unit is none`() {
        assertThat(plasma.emit(mapOf("type" to "special", "dish" to "pie"))).containsExactly(Wish("PIE"))
        assertThat(plasma.emit("menu")).containsExactly(listOf("soup", "pie"))
        assertThat(plasma.emit("bell")).isEmpty()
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
