package com.example.kotlin

import dev.organic.cell.Organelle
import dev.organic.reaction.Delivery
import dev.organic.reaction.Reaction
import kotlinx.coroutines.delay

data class Ordered(
    val table: Int,
    val isUrgent: Boolean = false,
)

@Organelle
class Waiter {
    @Reaction(pattern = ["{isUrgent: true}"], delivery = Delivery.DURABLE, key = "table")
    suspend fun hurry(order: Ordered) {
        delay(10)
        println("Hurry to table ${order.table}")
    }
}
