"""[traffic.performance]: which model of aircraft performance to use."""

from pansops.design.fields import Model


class Performance(Model):
    pass
