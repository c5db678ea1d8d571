/* A probe after each assumed contract that says much. WP takes a callee's preconditions as met. */

/* clang-format off */

/*@ PROBE */ void after_lock(struct os_mutex *mutex) { quadpool_os_lock(mutex); }

/*@ PROBE */ void after_unlock(struct os_mutex *mutex) { quadpool_os_unlock(mutex); }

/*@ terminates 0 == 1;
    check ensures probe: my_sleeper->waiter.answer != GRANTED; */
void after_wait(struct os_cond *cond, struct os_mutex *mutex)
{
    quadpool_os_wait(cond, mutex, 0, NULL, NULL);
}

/*@ PROBE */ void after_join(struct queue *queue, struct waiter *waiter) { quadpool_queue_join(queue, waiter); }

/*@ PROBE */ void after_leave(struct queue *queue, struct waiter *waiter) { quadpool_queue_leave(queue, waiter); }

/*@ PROBE */ void after_claim(struct waitlist *list, struct waiter *waiter) { quadpool_turn_claim(list, waiter); }

/*@ PROBE */
void after_make_way(struct waitlist *list, struct account *account, struct request *request)
{
    quadpool_turn_make_way(list, account, request);
}
