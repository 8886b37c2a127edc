"""The statements that § 98.4 prescribes word for word."""

# § 98.4(e)(1)
REPORT = (
    "I am authorized to make this submission on behalf of the owners and operators of the facility or supplier, as "
    "applicable, for which the submission is made. I certify under penalty of law that I have personally examined, "
    "and am familiar with, the statements and information submitted in this document and all its attachments. Based "
    "on my inquiry of those individuals with primary responsibility for obtaining the information, I certify that "
    "the statements and information are to the best of my knowledge and belief true, accurate, and complete. I am "
    "aware that there are significant penalties for submitting false statements and information or omitting required "
    "statements and information, including the possibility of fine or imprisonment."
)

# § 98.4(i)(4)
CERTIFICATE = (
    "I certify that I was selected as the designated representative or alternate designated representative, as "
    "applicable, by an agreement binding on the owners and operators of the facility or supplier, as applicable.",
    "I certify that I have all the necessary authority to carry out my duties and responsibilities under 40 CFR part "
    "98 on behalf of the owners and operators of the facility or supplier, as applicable, and that each such owner "
    "and operator shall be fully bound by my representations, actions, inactions, or submissions.",
    "I certify that the owners and operators of the facility or supplier, as applicable, shall be bound by any order "
    "issued to me by the Administrator or a court regarding the facility or supplier.",
    "If there are multiple owners and operators of the facility or supplier, as applicable, I certify that I have "
    "given a written notice of my selection as the ‘designated representative’ or ‘alternate designated "
    "representative’, as applicable, and of the agreement by which I was selected to each owner and operator of the "
    "facility or supplier.",
)

# § 98.4(m)(2)(v)
DELEGATION = (
    "I agree that any electronic submission to the Administrator that is by an agent identified in this notice of "
    "delegation and of a type listed, and for a facility or supplier designated, for such agent in this notice of "
    "delegation and that is made when I am a designated representative or alternate designated representative, as "
    "applicable, and before this notice of delegation is superseded by another notice of delegation under "
    "§ 98.4(m)(3) shall be deemed to be an electronic submission certified, signed, and submitted by me.",
    "Until this notice of delegation is superseded by a later signed notice of delegation under § 98.4(m)(3), I agree "
    "to maintain an e-mail account and to notify the Administrator immediately of any change in my e-mail address "
    "unless all delegation of authority by me under § 98.4(m) is terminated.",
)
