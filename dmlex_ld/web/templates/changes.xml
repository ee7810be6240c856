<?xml version="1.0" encoding="UTF-8"?>
{% import "revisions.html" as revisions %}
{% macro link(iri, view=none) %}{{ absolute(href(iri, from_root=true, view=view)) }}{% endmacro %}
{% macro feed_page(number) %}{{ absolute(page(dataset.name ~ "/changes", from_root=true, format="atom", page=number if number > 1 else none)) }}{% endmacro %}
<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="{{ ui() }}">
  <id>{{ dataset.iri }}/changes</id>
  <title>{{ dataset.title }}: {{ _("Changes") }}</title>
  <updated>{{ history.revisions[-1].time.isoformat() }}</updated>
  <author><name>{{ generation().about(dataset.name).publisher or dataset.title }}</name></author>
  <link rel="self" type="application/atom+xml" href="{{ feed_page(pager.number) }}"/>
  <link rel="alternate" type="text/html" href="{{ link(dataset.iri ~ '/changes') }}"/>
  {% if pager.number > 1 %}
  <link rel="previous" href="{{ feed_page(pager.number - 1) }}"/>
  {% endif %}
  {% if pager.has_next %}
  <link rel="next" href="{{ feed_page(pager.number + 1) }}"/>
  {% endif %}
  {% for load in loads %}
  {% set revision = load.revision %}
  {% set summary %}{% for kind, count in load.counts | dictsort %}{{ revisions.kind_name(kind) }}: {{ count | grouped }}{{ " · " if not loop.last }}{% else %}{{ _("The history begins") if revision.number == 1 else revision.time.date() }}{% endfor %}{% endset %}
  <entry>
    <id>{{ revision.iri(dataset.iri) }}</id>
    <title>{{ revision.message or summary }}</title>
    <updated>{{ revision.time.isoformat() }}</updated>
    {% if revision.author %}
    <author><name>{{ revision.author }}</name></author>
    {% endif %}
    <link rel="alternate" type="text/html" href="{{ link(revision.iri(dataset.iri)) }}"/>
    <content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">
{{ revisions.changes(dataset, load, link) }}
    </div></content>
  </entry>
  {% endfor %}
</feed>
