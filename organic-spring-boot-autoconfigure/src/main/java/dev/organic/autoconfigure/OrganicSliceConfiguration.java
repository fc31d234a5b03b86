package dev.organic.autoconfigure;

import java.util.Map;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.SingletonBeanRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.autoconfigure.AutoConfigureAfter;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.type.AnnotationMetadata;

import dev.organic.cell.internal.CellSlice;
import dev.organic.delivery.internal.DurableDelivery;
import dev.organic.delivery.internal.InlineDurableDelivery;
import dev.organic.delivery.internal.json.ChemicalJson;
import dev.organic.plasma.Plasma;

/**
 * The cell of one of Boot's test slices that uses the plasma. It stays out of a slice
 * that has a plasma already.
 */
@AutoConfigureAfter(value = OrganicAutoConfiguration.class,
		name = { "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration",
				"org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration" })
@ConditionalOnMissingBean(Plasma.class)
@Conditional(PlasmaUse.class)
@ConditionalOnBooleanProperty(name = "organic.enabled", matchIfMissing = true)
@Import({ OrganicAutoConfiguration.class, OrganicSpringEventsAutoConfiguration.class,
		OrganicOutboxAutoConfiguration.class, OrganicGeneAutoConfiguration.class,
		OrganicSliceConfiguration.Marker.class })
final class OrganicSliceConfiguration {

	@Bean
	@ConditionalOnMissingBean
	DurableDelivery organicInlineDurableDelivery(ChemicalJson json, Plasma plasma, BeanFactory beans) {
		return new InlineDurableDelivery(json, plasma, beans);
	}

	/** The nucleus looks for it before any bean is made. */
	static final class Marker implements ImportBeanDefinitionRegistrar {

		@Override
		public void registerBeanDefinitions(AnnotationMetadata importer, BeanDefinitionRegistry registry) {
			((SingletonBeanRegistry) registry).registerSingleton(CellSlice.BEAN_NAME, new CellSlice(Map.of()));
		}

	}

}
