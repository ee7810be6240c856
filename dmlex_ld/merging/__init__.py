"""Makes one result of two linked datasets: a wordnet, a richer dictionary or a bilingual one."""
