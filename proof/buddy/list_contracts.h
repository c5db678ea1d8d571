/* The contracts of lib/buddy_list.h. */

/* clang-format off */

/* The one assumed contract: the compiler's count of leading zeros, as bits and as a size. */
/*@ requires word != 0;
    assigns \nothing;
    ensures 0 <= \result < 64 && bit(word, 63 - \result);
    ensures \forall integer k; 63 - \result < k < 64 ==> !bit(word, k);
    ensures (1 << (63 - \result)) <= word < 2 * (1 << (63 - \result)); */
int __builtin_clzll(unsigned long long word);

/*@ requires index < 64;
    assigns \nothing;
    ensures \forall integer k; 0 <= k < 64 ==> (bit(\result, k) <==> k < index && bit(word, k)); */
static inline uint64_t list_bits_below(uint64_t word, uint32_t index);

/*@ requires count < 64 && index < 64;
    assigns \nothing;
    ensures \forall integer k; 0 <= k < 64 ==> (bit(\result, k) <==> index <= k < index + count); */
static inline uint64_t list_run(uint32_t index, uint32_t count);

/*@ requires word != 0;
    assigns \nothing;
    ensures \result < 64 && bit(word, \result);
    ensures \forall integer k; \result < k < 64 ==> !bit(word, k);
    ensures (1 << \result) <= word < 2 * (1 << \result); */
static inline uint32_t list_top_bit(uint64_t word);

#define IN_ONE_WORD(p, count) (0 < (count) < 64 && (p) % 64 + (count) <= 64)

/*@ requires \valid(words + position / 64) && IN_ONE_WORD(position, count);
    assigns words[position / 64];
    ensures \result <==> \old(words[position / 64]) == 0;
    ensures is_set(words, position) && words[position / 64] != 0;
    ensures \forall integer p; 0 <= p ==>
        (is_set(words, p) <==> position <= p < position + count || \old(is_set(words, p))); */
static inline bool list_set(uint64_t *words, uint32_t position, uint32_t count);

/*@ requires \valid(words + position / 64) && IN_ONE_WORD(position, count);
    assigns words[position / 64];
    ensures \result <==> words[position / 64] == 0;
    ensures \old(words[position / 64]) == 0 ==> \result;
    ensures \forall integer p; 0 <= p ==>
        (is_set(words, p) <==> !(position <= p < position + count) && \old(is_set(words, p))); */
static inline bool list_clear(uint64_t *words, uint32_t position, uint32_t count);

#define LIST_SOUND(l)                                                                              \
    (\valid((l)->words + (0 .. (l)->word_count - 1)) && list_sizes((l)->base, (l)->word_count) &&  \
     summaries(LIST(l), 0))
#define HAS_WORD(l, node) ((l)->base + (node) < 64 * (l)->word_count <= UINT32_MAX)

/*@ requires \valid_read(list) && LIST_SOUND(list);
    requires HAS_WORD(list, node) && IN_ONE_WORD(list->base + node, count);
    assigns WORDS(list);
    ensures summaries(LIST(list), 0);
    ensures RUN_IS(list, node, count, 1);
    PROBE */
static inline void list_add(const struct buddy_list *list, uint32_t node, uint32_t count);

/*@ requires \valid_read(list) && LIST_SOUND(list);
    requires HAS_WORD(list, node) && IN_ONE_WORD(list->base + node, count);
    assigns WORDS(list);
    ensures summaries(LIST(list), 0);
    ensures RUN_IS(list, node, count, 0); */
static inline void list_remove(const struct buddy_list *list, uint32_t node, uint32_t count);

/*@ requires \valid(list) && LIST_SOUND(list) && HAS_WORD(list, node);
    assigns WORDS(list), list->untouched;
    ensures summaries(LIST(list), 0);
    ensures list->untouched == \min(node, \old(list->untouched));
    ensures RUN_IS(list, node, node < \old(list->untouched) ? 0 : 1, 0); */
static inline void list_remove_found(struct buddy_list *list, uint32_t node);

/*@ requires \valid_read(words + index) && words[index] != 0 && 64 * index <= UINT32_MAX;
    assigns \nothing;
    ensures 64 * index <= \result < 64 * index + 64 && is_set(words, \result);
    ensures \forall integer q; \result < q < 64 * index + 64 ==> !is_set(words, q); */
static inline uint32_t list_last_in(const uint64_t *words, uint32_t index);

/*@ requires \valid_read(words + position / 64);
    assigns \nothing;
    ensures is_last_before(words, \result, position); */
static inline uint32_t list_last_before(const uint64_t *words, uint32_t position);

#define NONE_SET(l, from, limit)                                                                   \
    (\forall integer n; (from) <= n < (limit) ==> !has_bit((l)->words, (l)->base, n))

/*@ requires \valid_read(list) && LIST_SOUND(list) && HAS_WORD(list, limit);
    requires 0 <= list->untouched <= limit;
    assigns \nothing;
    ensures \result == NO_BLOCK ==> list->untouched == 0 && NONE_SET(list, 0, limit);
    ensures \result != NO_BLOCK ==> \result < limit && NONE_SET(list, \result + 1, limit);
    ensures \result != NO_BLOCK ==>
        \result == list->untouched - 1 || has_bit(list->words, list->base, \result); */
static inline uint32_t list_last_below(const struct buddy_list *list, uint32_t limit);
