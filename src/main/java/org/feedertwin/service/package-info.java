/**
 * What the live commands share: the interfaces between a host, its observers and HTTP, and the catalogue of feeders.
 * Only {@code http} and {@code metrics} use Quarkus; the rest is plain Java.
 */
@NullMarked
package org.feedertwin.service;

import org.jspecify.annotations.NullMarked;
