package com.example.kotlin

import dev.organic.cell.Organelle
import dev.organic.chemical.ChemicalType
import dev.organic.reaction.Delivery
import dev.organic.reaction.DeliveryPolicy
import dev.organic.reaction.Reaction
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.onEach
import kotlinx.coroutines.withContext
import org.springframework.jdbc.core.simple.JdbcClient
import org.springframework.transaction.annotation.Transactional
import java.io.IOException
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.CopyOnWriteArrayList

@JvmInline
value class TableId(
    val value: String,
)

@ChemicalType("meal.ordered")
data class Meal(
    val table: TableId,
    val by: Delivery,
    val dishes: List<String> = listOf("soup"),
    val note: String? = null,
    val isUrgent: Boolean = false,
    val failures: Int = 0,
)

data class Paid(
    val table: TableId,
)

/** Each call suspends, writes a row, suspends again, and fails as often as its meal says. */
abstract class Cooking(
    private val jdbc: JdbcClient,
) {
    open val tried: MutableList<Meal> = CopyOnWriteArrayList()

    protected suspend fun cook(meal: Meal) {
        delay(1)
        jdbc.sql("insert into cooked values (?)").param(meal.table.value).update()
        withContext(Dispatchers.IO) { delay(1) }
        tried += meal
        if (tried.count { it == meal } <= meal.failures) {
            throw IOException("Burnt")
        }
    }
}

/** Has no proxy. */
@Organelle
class Kitchen(
    jdbc: JdbcClient,
) : Cooking(jdbc) {
    val seen: MutableSet<String> = ConcurrentHashMap.newKeySet()

    @Reaction("{by: INLINE, note: plain}")
    suspend fun inline(meal: Meal) = cook(meal)

    @Reaction(pattern = ["{by: AFTER_COMMIT, note: plain}"], delivery = Delivery.AFTER_COMMIT)
    suspend fun afterCommit(meal: Meal) = cook(meal)

    @Reaction(pattern = ["{by: ASYNC, note: plain}"], delivery = Delivery.ASYNC, key = "table")
    suspend fun async(meal: Meal) = cook(meal)

    @Reaction(pattern = ["{by: DURABLE, note: plain}"], delivery = Delivery.DURABLE, key = "table")
    @DeliveryPolicy(backoff = "10ms")
    suspend fun durable(meal: Meal) = cook(meal)

    @Reaction("{isUrgent: true, table: t7}")
    suspend fun urgent(meal: Meal): String {
        delay(1)
        return "Hurry to ${meal.table.value}"
    }

    @Reaction("board")
    fun board(): Flow<String> = MutableStateFlow("open")

    @Reaction(pattern = ["stocktake"], delivery = Delivery.DURABLE)
    fun count(): Flow<String> = flowOf("salt").onEach { seen += "counted $it" }

    @Reaction("bell")
    suspend fun ring() = delay(1)

    @Reaction(pattern = ["{note: billed}", "Paid"], key = "table", delivery = Delivery.DURABLE)
    suspend fun settle(
        meal: Meal,
        paid: Paid,
    ) {
        delay(1)
        seen += "settled ${meal.table.value} ${paid.table.value}"
    }

    @Reaction(pattern = ["forever"], delivery = Delivery.ASYNC)
    @DeliveryPolicy(timeout = "300ms")
    suspend fun forever() {
        try {
            awaitCancellation()
        } finally {
            seen += "cancelled"
        }
    }
}

/** Has a proxy. */
@Organelle
@Transactional(rollbackFor = [IOException::class])
class Canteen(
    jdbc: JdbcClient,
) : Cooking(jdbc) {
    @Reaction("{by: INLINE, note: advised}")
    suspend fun inline(meal: Meal) = cook(meal)

    @Reaction(pattern = ["{by: AFTER_COMMIT, note: advised}"], delivery = Delivery.AFTER_COMMIT)
    suspend fun afterCommit(meal: Meal) = cook(meal)

    @Reaction(pattern = ["{by: ASYNC, note: advised}"], delivery = Delivery.ASYNC)
    suspend fun async(meal: Meal) = cook(meal)

    @Reaction(pattern = ["{by: DURABLE, note: advised}"], delivery = Delivery.DURABLE)
    @DeliveryPolicy(backoff = "10ms")
    suspend fun durable(meal: Meal) = cook(meal)

    @Reaction("special")
    suspend fun special(wish: Wish): Wish {
        delay(1)
        return wish.copy(dish = wish.dish.uppercase())
    }
}

data class Wish(
    val dish: String,
)
