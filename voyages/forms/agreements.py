from core.forms import ModelForm
from vessels.forms import RecordForm
from voyages.models import Agreement


class AgreementForm(RecordForm):
    class Meta(ModelForm.Meta):
        model = Agreement
        fields = Agreement.FACTS
