"""The `soil` block of a case file: one small reader for each model."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any, NamedTuple

from groundbeam import catalogue
from groundbeam.errors import one_of
from groundbeam.mechanics.soil import MODELS, HalfPlane, Pasternak, RandomField, Soil, TypicalSoil
from groundbeam_footing.case import schema
from groundbeam_footing.case.blocks import Reader
from groundbeam_footing.case.yaml_file import Keys
from groundbeam_footing.model.elastic_layer import Layer, Stratum

HANDBOOK_MEAN_COV = 0.3


def named_defaults(*, best_known: bool) -> dict[str, Any]:
    """Return the defaults of a named soil that differ from the schema's.

    `best_known` is true for a finite beam in a case file of version 2.
    """
    if best_known:
        return {"model": "layer", "mean_cov": HANDBOOK_MEAN_COV}
    return {}


def model_name(text: object) -> str:
    """Spell a model's name as `MODELS` does, so that `Half plane` becomes `half-plane`."""
    return str(text).lower().replace("_", "-").replace(" ", "-")


class _Scatter(NamedTuple):
    cov: float
    decay_per_m: float
    wave_per_m: float


@dataclass(frozen=True)
class SoilReader(Reader):
    contact_width_m: float | None
    best_known: bool
    """Whether a named soil takes the defaults of version 2."""

    def soil(self, data: Any) -> tuple[Soil, TypicalSoil | None]:
        """Return the soil and, if it is given by name, the handbook's row that it comes from."""
        if isinstance(data, str):
            data = {"name": data}
        if not isinstance(data, dict) or ("name" not in data and "model" not in data):
            message = f"must be a soil's name, or have a model: {', '.join(MODELS)}"
            raise self.document.error(("soil",), message)
        default_model = named_defaults(best_known=self.best_known).get("model", "pasternak")
        model = model_name(data.get("model", default_model))
        with self.at("soil", "model"):
            one_of(MODELS, model=model)
        if "name" in data:
            return self._named(data, model)
        readers = {
            "winkler": self._winkler,
            "pasternak": self._pasternak,
            "half-plane": self._half_plane,
            "layer": self._layer,
        }
        return readers[model](data), None

    def _required_width_m(self) -> float:
        if self.contact_width_m is None:
            raise self.document.error(("beam", "contact_width_m"), "is needed for this soil")
        return self.contact_width_m

    def _scatter(self, block: schema.Scatter, keys: Keys) -> _Scatter:
        if block.cov > 0 and block.decay_per_m is None:
            raise self.document.error(
                (*keys, "decay_per_m"),
                "is needed with a cov: give 2 over the scale of fluctuation in metres, "
                "or 0 for a soil that scatters as a whole",
            )
        return _Scatter(block.cov, block.decay_per_m or 0.0, block.wave_per_m)

    def _random_field(
        self, kind: type[schema.C1Block | schema.C2Block], data: Any, key: str
    ) -> RandomField:
        if isinstance(data, str):  # a lone number is the mean
            data = {"mean": data}
        block = self.block(kind, data, "soil", key)
        scatter = self._scatter(block, ("soil", key))
        return RandomField(block.mean, scatter.cov, scatter.decay_per_m, scatter.wave_per_m)

    def _winkler(self, data: Any) -> Soil:
        block = self.block(schema.WinklerBlock, data, "soil")
        c1 = self._random_field(schema.C1Block, block.c1_kn_m2, "c1_kn_m2")
        return Pasternak(c1, mean_cov=block.mean_cov)

    def _pasternak(self, data: Any) -> Soil:
        block = self.block(schema.PasternakBlock, data, "soil")
        c1 = self._random_field(schema.C1Block, block.c1_kn_m2, "c1_kn_m2")
        c2 = self._random_field(schema.C2Block, block.c2_kn, "c2_kn")
        return Pasternak(c1, c2, beyond_ends=block.beyond_ends, mean_cov=block.mean_cov)

    def _half_plane(self, data: Any) -> Soil:
        width_m = self._required_width_m()
        block = self.block(schema.HalfPlaneBlock, data, "soil")
        scatter = self._scatter(block, ("soil",))
        with self.at("soil"):
            return HalfPlane(
                modulus_mpa=block.modulus_mpa,
                growth_per_m=block.growth_per_m,
                poisson=block.poisson,
                contact_width_m=width_m,
                cov=scatter.cov,
                decay_per_m=scatter.decay_per_m,
                wave_per_m=scatter.wave_per_m,
                depth_m=block.depth_m or 0.0,
                mean_cov=block.mean_cov,
            )

    def _layer(self, data: Any) -> Soil:
        width_m = self._required_width_m()
        block = self.block(schema.LayerBlock, data, "soil")
        strata = self._strata(block)
        scatter = self._scatter(block, ("soil",))
        with self.at("soil", "strata"):
            return Layer(
                strata=strata,
                contact_width_m=width_m,
                cov=scatter.cov,
                decay_per_m=scatter.decay_per_m,
                wave_per_m=scatter.wave_per_m,
                vertical_scale_m=block.vertical_scale_m,
                mean_cov=block.mean_cov,
            )

    def _strata(self, block: schema.LayerBlock) -> list[Stratum]:
        """Return the listed strata, or the one stratum that the block itself describes."""
        if block.strata is None:
            if block.modulus_mpa is None or block.poisson is None:
                raise self.document.error(("soil",), "needs modulus_mpa and poisson, or strata")
            return [Stratum(block.layer_m or inf, block.modulus_mpa, block.poisson)]
        conflicting = sorted(block.model_fields_set & {"modulus_mpa", "poisson", "layer_m"})
        if conflicting:
            message = "cannot go with strata, which give their own"
            raise self.document.error(("soil", conflicting[0]), message)
        if not isinstance(block.strata, list):
            message = "must be a list of {thickness_m, modulus_mpa, poisson}, from the top down"
            raise self.document.error(("soil", "strata"), message)
        return [self._stratum(data, index) for index, data in enumerate(block.strata)]

    def _stratum(self, data: Any, index: int) -> Stratum:
        block = self.block(schema.StratumBlock, data, "soil", "strata", index)
        return Stratum(block.thickness_m or inf, block.modulus_mpa, block.poisson)

    def _named(self, data: Any, model: str) -> tuple[Soil, TypicalSoil]:
        width_m = self._required_width_m()
        block = self.block(schema.NamedSoilBlock, data, "soil")
        with self.at("soil"):
            typical = catalogue.typical_soil(block.name)
        if block.beyond_ends and model != "pasternak":
            raise self.document.error(("soil", "beyond_ends"), "is for model: pasternak alone")
        if block.vertical_scale_m and model == "half-plane":
            message = "is not for the half-plane, which samples each depth"
            raise self.document.error(("soil", "vertical_scale_m"), message)

        typical = replace(
            typical,
            layer_m=block.layer_m or typical.layer_m,
            vertical_scale_m=block.vertical_scale_m or typical.vertical_scale_m,
        )
        averaged_over_depth = block.vertical_scale_m is not None or self.best_known
        soil = typical.as_model(model, width_m, averaged=averaged_over_depth)

        changes: dict[str, Any] = {"mean_cov": block.mean_cov}
        if "mean_cov" not in block.model_fields_set:
            changes["mean_cov"] = named_defaults(best_known=self.best_known).get("mean_cov", 0.0)
        if block.beyond_ends:
            changes["beyond_ends"] = True
        return replace(soil, **changes), typical
