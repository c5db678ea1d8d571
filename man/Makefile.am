dist_man3_MANS = quadpool.3

# Every other name in the page's NAME section becomes a link to it.
list_aliases = $(AWK) '$$1 == ".Nd" { exit } $$1 == ".Nm" && $$2 != "quadpool" { print $$2 }' \
	$(srcdir)/quadpool.3

install-data-hook:
	for name in `$(list_aliases)`; do \
	  (cd "$(DESTDIR)$(man3dir)" && rm -f $$name.3 && $(LN_S) quadpool.3 $$name.3) || exit 1; \
	done

uninstall-local:
	for name in `$(list_aliases)`; do rm -f "$(DESTDIR)$(man3dir)/$$name.3"; done
