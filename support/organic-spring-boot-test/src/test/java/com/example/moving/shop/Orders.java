package com.example.moving.shop;

import org.springframework.data.repository.CrudRepository;

public interface Orders extends CrudRepository<Order, String> {

}
