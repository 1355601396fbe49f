/** Population searches of the unit cube: bee colony, salp swarm and their hybrid. They know nothing of electricity. */
@NullMarked
package org.feedertwin.study.reactive.search;

import org.jspecify.annotations.NullMarked;
