package com.example;

/** A source that the manual's DNA names. */
class Server {

}
