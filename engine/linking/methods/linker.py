"""A sample's models together with the method that was chosen for them."""

from engine.linking.arithmetic.tables import Items
from engine.linking.design.fitter import Fitter
from engine.linking.methods.method import Method, Variant
from engine.linking.methods.registry import METHODS


class Linker(Fitter):
    """The chosen method defines the target's parameters, for its rivals too."""

    @property
    def method(self) -> Method:
        return METHODS[self.design.settings.method]

    @property
    def chosen(self) -> Variant:
        return self.method.chosen(self.design.settings)

    def estimated_target_items(self) -> Items:
        return self.method.target_items(self)
