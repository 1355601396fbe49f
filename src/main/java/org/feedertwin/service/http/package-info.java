/** The thin Quarkus layer: it starts a service, and serves its health and, for a host, the operators' API. */
@NullMarked
package org.feedertwin.service.http;

import org.jspecify.annotations.NullMarked;
