package com.example.kotlin

import dev.organic.plasma.Plasma
import dev.organic.reaction.Reaction
import dev.organic.test.OrganicTest
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.reactor.ReactorContext
import org.aopalliance.intercept.MethodInterceptor
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.springframework.aop.framework.ProxyFactory
import org.springframework.beans.factory.annotation.Autowired
import org.springframework.boot.test.context.TestConfiguration
import org.springframework.context.annotation.Bean
import reactor.core.publisher.Mono

/** Reactive advice, as for R2DBC's transactions, hands its state on in Reactor's context. */
@OrganicTest(properties = ["spring.config.name=none"])
class ReactiveAdviceTests {
    @Test
    fun `a suspend function sees the context of reactive advice`(
        @Autowired plasma: Plasma,
    ) {
        assertThat(plasma.emit("who")).containsExactly("Ada")
    }

    open class Waiter {
        @Reaction("who")
        open suspend fun guest(): String? = currentCoroutineContext()[ReactorContext]?.context?.get("guest")
    }

    @TestConfiguration
    class Advised {
        @Bean
        fun waiter(): Waiter {
            val proxies = ProxyFactory(Waiter())
            proxies.addAdvice(
                MethodInterceptor { call ->
                    Mono.defer { call.proceed() as Mono<*> }.contextWrite { it.put("guest", "Ada") }
                },
            )
            return proxies.proxy as Waiter
        }
    }
}
