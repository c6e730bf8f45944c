"""Height loss, temperature limits and the RNP AR vertical error budget."""

from pansops.criteria.values import Topic

TOPICS: tuple[Topic, ...] = ()
