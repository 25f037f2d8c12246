"""The `soil` block of a case file: one small reader for each model."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

from groundbeam import catalogue
from groundbeam.errors import one_of
from groundbeam.mechanics.soil import HalfPlane, Pasternak, RandomField, Soil, TypicalSoil
from groundbeam_footing.case import schema
from groundbeam_footing.case.blocks import Reader
from groundbeam_footing.case.yaml_file import Keys
from groundbeam_footing.model.elastic_layer import Layer, Stratum

MODELS = ("winkler", "pasternak", "half-plane", "layer")
HANDBOOK_MEAN_COV = 0.3


def named_defaults(*, best_known: bool) -> dict[str, Any]:
    return {"model": "layer", "mean_cov": HANDBOOK_MEAN_COV} if best_known else {}


def model_name(text: object) -> str:
    return str(text).lower().replace("_", "-").replace(" ", "-")


@dataclass(frozen=True)
class SoilReader(Reader):
    width_m: float | None
    best_known: bool
    """Whether a named soil takes the defaults of version 2."""

    @property
    def _width_m(self) -> float:
        if self.width_m is None:
            raise self.document.error(("beam", "contact_width_m"), "is needed for this soil")
        return self.width_m

    def scatter(self, block: schema.Scatter, keys: Keys) -> tuple[float, float, float]:
        if block.cov > 0 and block.decay_per_m is None:
            raise self.document.error(
                (*keys, "decay_per_m"),
                "is needed with a cov: give 2 over the scale of fluctuation in metres, "
                "or 0 for a soil that scatters as a whole",
            )
        return block.cov, block.decay_per_m or 0.0, block.wave_per_m

    def field(
        self, kind: type[schema.C1Block | schema.C2Block], data: Any, key: str
    ) -> RandomField:
        block = self.block(kind, {"mean": data} if isinstance(data, str) else data, "soil", key)
        return RandomField(block.mean, *self.scatter(block, ("soil", key)))

    def winkler(self, data: Any) -> Soil:
        block = self.block(schema.WinklerBlock, data, "soil")
        return Pasternak(
            self.field(schema.C1Block, block.c1_kn_m2, "c1_kn_m2"), mean_cov=block.mean_cov
        )

    def pasternak(self, data: Any) -> Soil:
        block = self.block(schema.PasternakBlock, data, "soil")
        c1 = self.field(schema.C1Block, block.c1_kn_m2, "c1_kn_m2")
        c2 = self.field(schema.C2Block, block.c2_kn, "c2_kn")
        return Pasternak(c1, c2, block.beyond_ends, block.mean_cov)

    def half_plane(self, data: Any) -> Soil:
        width, block = self._width_m, self.block(schema.HalfPlaneBlock, data, "soil")
        scatter = self.scatter(block, ("soil",))
        with self.at("soil"):
            elastic = block.modulus_mpa, block.growth_per_m, block.poisson
            return HalfPlane(*elastic, width, *scatter, block.depth_m or 0.0, block.mean_cov)

    def _strata(self, block: schema.LayerBlock) -> list[Stratum]:
        if block.strata is None:
            if block.modulus_mpa is None or block.poisson is None:
                raise self.document.error(("soil",), "needs modulus_mpa and poisson, or strata")
            return [Stratum(block.layer_m or inf, block.modulus_mpa, block.poisson)]
        if both := sorted(block.model_fields_set & {"modulus_mpa", "poisson", "layer_m"}):
            raise self.document.error(
                ("soil", both[0]), "cannot go with strata, which give their own"
            )
        if not isinstance(block.strata, list):
            wanted = "must be a list of {thickness_m, modulus_mpa, poisson}, from the top down"
            raise self.document.error(("soil", "strata"), wanted)
        rows = enumerate(block.strata)
        strata = (self.block(schema.StratumBlock, row, "soil", "strata", i) for i, row in rows)
        return [Stratum(each.thickness_m or inf, each.modulus_mpa, each.poisson) for each in strata]

    def layer(self, data: Any) -> Soil:
        width, block = self._width_m, self.block(schema.LayerBlock, data, "soil")
        strata, scatter = self._strata(block), self.scatter(block, ("soil",))
        with self.at("soil", "strata"):
            return Layer(strata, width, *scatter, block.vertical_scale_m, block.mean_cov)

    def named(self, data: Any, model: str) -> tuple[Soil, TypicalSoil]:
        width, block = self._width_m, self.block(schema.NamedSoilBlock, data, "soil")
        with self.at("soil"):
            typical = catalogue.typical_soil(block.name)
        if block.beyond_ends and model != "pasternak":
            raise self.document.error(("soil", "beyond_ends"), "is for model: pasternak alone")
        if block.vertical_scale_m and model == "half-plane":
            raise self.document.error(
                ("soil", "vertical_scale_m"), "is not for the half-plane, which samples each depth"
            )
        scale = block.vertical_scale_m or typical.vertical_scale_m
        typical = replace(typical, layer_m=block.layer_m or typical.layer_m, vertical_scale_m=scale)
        usual = named_defaults(best_known=self.best_known).get("mean_cov", 0.0)
        mean_cov = block.mean_cov if "mean_cov" in block.model_fields_set else usual
        soil = typical.as_model(
            model, width, averaged=bool(block.vertical_scale_m or self.best_known)
        )
        changes: dict[str, Any] = {"beyond_ends": True} if block.beyond_ends else {}
        return replace(soil, mean_cov=mean_cov, **changes), typical

    def soil(self, data: Any) -> tuple[Soil, TypicalSoil | None]:
        """The soil, and the handbook's row that it comes from, if it has a name."""
        data = {"name": data} if isinstance(data, str) else data
        if not isinstance(data, dict) or not {"name", "model"} & set(data):
            wanted = f"must be a soil's name, or have a model: {', '.join(MODELS)}"
            raise self.document.error(("soil",), wanted)
        usual = named_defaults(best_known=self.best_known).get("model", "pasternak")
        model = model_name(data.get("model", usual))
        with self.at("soil", "model"):
            one_of(MODELS, model=model)
        if "name" in data:
            return self.named(data, model)
        return getattr(self, model.replace("-", "_"))(data), None
